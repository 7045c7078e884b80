import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { packagePath } from '../../src/node/paths.js';
import { scratchFolder } from '../cure/scratch.js';
import { readFixture } from './fixtures.js';

const folder = scratchFolder();
const PROGRAM = join(__dirname, 'program.ts');
const BUILT = packagePath('dist', 'index.d.ts');

const snapshot = readFixture('api', 'library.txt');
const exported = Array.from(snapshot.matchAll(/^export (\w+)$/gm), ([, name]) => name);
const RELEASED = folder.write(
  'released.d.ts',
  [
    "import type { Scalar, Tensor, Tensor1D, Tensor2D } from '@tensorflow/tfjs-core';",
    snapshot.replace(/^export \w+$/gm, '').replace(/^(?=class|const|function)/gm, 'declare '),
    `export { ${exported.join()} };`,
  ].join('\n'),
);

/** The compiler's complaints about a file, when `corbo` has the given declarations. */
function typeErrors(file: string, declarations: string): string[] {
  const program = ts.createProgram([file], {
    strict: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Node16,
    types: ['node'],
    typeRoots: [packagePath('node_modules', '@types')],
    paths: { corbo: [declarations], '@tensorflow/*': [packagePath('node_modules', '@tensorflow', '*')] },
  });
  return ts.getPreEmitDiagnostics(program, program.getSourceFile(file)).map((error) => {
    const line = error.file?.text.split('\n')[error.file.getLineAndCharacterOfPosition(error.start!).line];
    return `${line}: ${ts.flattenDiagnosticMessageText(error.messageText, '\n')}`;
  });
}

describe('a program written against the release', () => {
  it('compiles with the released types', () => expect(typeErrors(PROGRAM, RELEASED)).toEqual([]));

  it("compiles with today's", () => expect(typeErrors(PROGRAM, BUILT)).toEqual([]));

  it('runs', () => {
    const args = ['--import', 'tsx', PROGRAM, folder.path('study.jsonl')];
    const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', cwd: packagePath() });
    expect(stdout, stderr).toBe('Finished.\n');
  });
});

it('every released export keeps its members, and what a program hands in is still accepted', () => {
  const functions = ['fit', 'logEci', 'optimize'];
  const inputs = /^(Problem|\w+Spec|\w+Options|Candidates|Choice|ErrorCode|StopReason)$/;
  const claims = exported.flatMap((name) => {
    if (functions.includes(name)) return `Now.${name} satisfies Function;`;
    const members = `(key: keyof Released.${name}): keyof Now.${name} => key;`;
    // A callback's own arguments may gain values, such as a trial's state.
    const plain = (side: string): string =>
      name === 'OptimizeOptions' ? `Omit<${side}.${name}, 'onTrial'>` : `${side}.${name}`;
    return inputs.test(name)
      ? [members, `(value: ${plain('Released')}): ${plain('Now')} => value;`]
      : members;
  });
  const imports = ["import type * as Released from './released.js';", "import * as Now from 'corbo';"];
  expect(exported).toHaveLength(33);
  expect(typeErrors(folder.write('claims.ts', [...imports, ...claims].join('\n')), BUILT)).toEqual([]);
});
