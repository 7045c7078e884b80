import { describe, expect, it } from 'vitest';
import { parseProblemText } from '../../src/node/problem-file.js';
import { parseProblem } from '../../src/problem/problem.js';
import { problemChanges } from '../../src/study/problem-changes.js';
import { fileSaver, readWithNotes } from '../table/files.js';

const save = fileSaver();

function read(entry: string, rest = '') {
  const notes: string[] = [];
  const text = `parameters:\n  ${entry}\nminimize: y\n${rest}`;
  const problem = parseProblemText(text, 'problem.yaml', (note) => notes.push(note));
  const [parameter] = problem.parameters;
  return { problem, notes, choices: parameter.kind === 'choice' ? parameter.choices : [] };
}

describe('choices that YAML would respell', () => {
  it.each([
    ['x: { choices: [3.9, 3.10, 3.11] }', [3.9, '3.10', 3.11]],
    ['x: { choices: [3.10, 3.12] }', ['3.10', 3.12]],
    ['x: { choices: [2.1, 2.10] }', [2.1, '2.10']],
    ['x: { choices: [1.4301, 1.4310] }', [1.4301, '1.4310']],
    ['x: { choices: [1.0, 2.0, 2.0.1] }', ['1.0', '2.0', '2.0.1']],
    ['x: { choices: [1e3, 2a4] }', ['1e3', '2a4']],
    ['x: { choices: [1.20, latest] }', ['1.20', 'latest']],
    ['solver_version: { choices: [1.0, 2.0] }', ['1.0', '2.0']],
    ['x: { choices: [90071992547409931, 5] }', ['90071992547409931', 5]],
  ])('keep their spelling as labels in %s', (entry, choices) => {
    expect(read(entry)).toMatchObject({ choices, notes: [] });
  });

  it.each([
    ['[0.5, 1.0, 2.0]', [0.5, 1, 2]],
    ['[1e3, 1e4]', [1000, 10000]],
    ['[1.25, 1.50, 1.75]', [1.25, 1.5, 1.75]],
    ['[auto, 1e-3]', ['auto', 0.001]],
  ])('stay numbers as amounts in %s, which is said unless they have a unit', (list, choices) => {
    const notes = [
      expect.stringMatching(/line 2, column \d+: the choice \S+ is read as the number .*quotes/),
    ];
    expect(read(`x: { choices: ${list} }`)).toMatchObject({ choices, notes });
    expect(read(`x: { choices: ${list}, unit: mm }`)).toMatchObject({ choices, notes: [] });
  });

  it('stay numbers where a rule computes with them', () => {
    expect(read('x: { choices: [3.10, 3.12] }', 'rules: [x < 3.11]').choices).toEqual([3.1, 3.12]);
  });

  it('are no change to a study that holds them as numbers', () => {
    const stored = parseProblem({ parameters: { x: { choices: [3.9, 3.1] } }, minimize: 'y' });
    expect(problemChanges(stored, read('x: { choices: [3.9, 3.10] }').problem)).toEqual([]);
    expect(problemChanges(stored, read('x: { choices: [3.9, 3.20] }').problem)).toHaveLength(1);
  });

  it('match cells as they are spelt, and as a spreadsheet respells them', async () => {
    const columns = [{ name: 'x', choices: [3.9, '3.10', 1000] }];
    const { rows, notes } = await readWithNotes(save('x\n3.10\n3.1\n1e3\n3.90'), columns);
    expect(rows.map(({ x }) => x)).toEqual(['3.10', '3.10', 1000, 3.9]);
    expect(notes).toEqual([expect.stringMatching(/line 3.*"3\.1" is read as the choice "3\.10"/)]);
  });
});
