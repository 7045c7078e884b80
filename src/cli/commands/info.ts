import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { CommandModule } from 'yargs';
import { packagePath } from '../../node/paths.js';
import { withJsonFlag, type JsonFlag } from '../flags.js';
import { note, printJson } from '../print.js';

const KERNEL_TITLES = { wasm: 'WebAssembly SIMD', avx2: 'native, AVX2', avx512: 'native, AVX-512' };

export const infoCommand: CommandModule<object, JsonFlag & { build?: boolean }> = {
  command: 'info',
  describe: 'Show the versions, and the kernels in use',
  builder: (yargs) =>
    withJsonFlag(yargs)
      .option('build', { type: 'boolean', describe: 'First build the native kernels, with a C++ compiler' })
      .example('$0 info', 'See whether the native kernels or WebAssembly serve')
      .example('$0 info --build', 'Build the native kernels, if the install did not')
      .example('CORBO_NATIVE=0 $0 info', 'Turn the native kernels off'),
  async handler({ build, json }) {
    if (build) {
      const { buildNativeKernels } = await import('../../node/kernels/build.js');
      note('Building the native kernels.');
      await buildNativeKernels();
    }
    const { kernelsInUse } = await import('../../tensor/wasm/native.js');
    const { name: kernels, reason } = kernelsInUse();
    const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string };
    const node = process.versions.node;
    const platform = `${process.platform} ${process.arch}`;
    const threads = availableParallelism();
    if (json) return printJson({ version, node, platform, threads, kernels, reason: reason ?? null });
    const lines = [
      `corbo    ${version}`,
      `node     ${node}, ${platform}`,
      `threads  ${threads}`,
      `kernels  ${KERNEL_TITLES[kernels]}${reason ? `. ${reason}` : ''}`,
    ];
    process.stdout.write(`${lines.join('\n')}\n`);
  },
};
