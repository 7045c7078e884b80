// Each page's `sh` and `ts` blocks run in order, in a project that has corbo and a copy of `examples`.
// After the language, `skip` leaves a block out, and `file=NAME` saves it under that name.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { packagePath } from '../../../src/node/paths.js';
import { PAGES, type Block } from '../../docs/pages.js';
import { CLI } from '../../cli/run-cli.js';

const project = mkdtempSync(join(tmpdir(), 'corbo-docs-'));
const bin = join(project, 'node_modules', '.bin');
afterAll(() => rmSync(project, { recursive: true, force: true }));

beforeAll(() => {
  mkdirSync(bin, { recursive: true });
  symlinkSync(packagePath(), join(project, 'node_modules', 'corbo'));
  symlinkSync(packagePath('node_modules', '@tensorflow'), join(project, 'node_modules', '@tensorflow'));
  writeFileSync(join(bin, 'corbo'), `#!/bin/sh\nexec node '${CLI}' "$@"\n`, { mode: 0o755 });
});

/** Resolves to what went wrong, or to nothing. */
function failureOf(cwd: string, program: string, args: string[]): Promise<string | undefined> {
  const PATH = `${bin}:${packagePath('node_modules', '.bin')}:${process.env.PATH}`;
  // npx must never fetch a package of the same name.
  const env = { ...process.env, PATH, npm_config_yes: 'false' };
  return promisify(execFile)(program, args, { cwd, env }).then(
    () => undefined,
    (error) => `${error.message}\n${error.stdout}`,
  );
}

const isRun = ({ language, mark }: Block): boolean => ['sh', 'ts'].includes(language) && mark === '';

it('marks blocks only in the ways that are known', () => {
  const marks = PAGES.flatMap(({ blocks }) => blocks.map(({ mark }) => mark));
  expect(marks.filter((mark) => !/^(|skip|file=\S+)$/.test(mark))).toEqual([]);
});

it.concurrent.each(PAGES.filter(({ blocks }) => blocks.some(isRun)))('$path runs', async ({ blocks }) => {
  const folder = mkdtempSync(join(project, 'page-'));
  cpSync(packagePath('examples'), join(folder, 'examples'), { recursive: true });
  // One script, so that a `cd` holds for the blocks after it.
  const script = blocks.flatMap((block, index) => {
    if (block.mark.startsWith('file=')) return `cat > ${block.mark.slice(5)} <<'END'\n${block.code}END`;
    if (!isRun(block)) return [];
    return block.language === 'sh'
      ? block.code
      : `cat > ${index}.mts <<'END'\n${block.code}END\ntsx ${index}.mts`;
  });
  writeFileSync(join(folder, 'page.sh'), script.join('\n'));
  expect(await failureOf(folder, 'bash', ['-eo', 'pipefail', 'page.sh'])).toBeUndefined();
});

it.concurrent('has TypeScript examples that compile under strict tsc', async () => {
  const examples = PAGES.flatMap(({ blocks }) => blocks).filter(
    (block) => isRun(block) && block.language === 'ts',
  );
  const files = examples.map(({ code }, index) => {
    writeFileSync(join(project, `${index}.mts`), code);
    return `${index}.mts`;
  });
  const flags = ['--strict', '--noEmit', '--skipLibCheck', '--module', 'node16', '--target', 'es2022'];
  expect(await failureOf(project, 'tsc', [...flags, ...files])).toBeUndefined();
});
