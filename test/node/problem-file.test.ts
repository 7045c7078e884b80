import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parseProblemText, readProblemFile } from '../../src/node/problem-file.js';
import { problemJsonSchema } from '../../src/problem/schema.js';
import { refusal } from '../problem/tools.js';

const CLEAN = 'parameters:\n  T1: { min: 0.001, max: 180, unit: °C }\nminimize: y\n';
const PROBLEM = { parameters: { T1: { min: 0.001, max: 180, unit: '°C' } }, minimize: 'y' };
const read = (text: string): unknown => parseProblemText(text, 'p.yaml').source;
const withX = (spec: string): string => `minimize: y\nparameters:\n  x: ${spec}\n`;

describe('a problem file means the same', () => {
  it.each([
    ['with an exponent', CLEAN.replace('0.001', '1e-3')],
    ['with an exponent in YAML 1.1', `%YAML 1.1\n---\n${CLEAN.replace('0.001', '1e-3')}`],
    ['with CR LF', CLEAN.replaceAll('\n', '\r\n')],
    ['with CR', CLEAN.replaceAll('\n', '\r')],
    ['with no-break spaces', CLEAN.replaceAll(' ', '\u00a0')],
    ['with empty sections', `${CLEAN}constraints:\nrules:\n`],
    ['in a Markdown fence', '```yaml\n' + CLEAN + '```'],
    ['as JSON under a comment', `// Oven: first try\n${JSON.stringify(PROBLEM)}`],
    ['with a merge', CLEAN.replace('min: 0.001', '<<: { min: 0.001 }')],
    ['as JSON with tabs and a schema', JSON.stringify({ $schema: 'a.json', ...PROBLEM }, null, '\t')],
  ])('%s', (_, text) => expect(read(text)).toEqual(PROBLEM));

  it.each(['utf8', 'utf16le', 'latin1'] as const)('in %s', (encoding) => {
    const folder = mkdtempSync(join(tmpdir(), 'corbo-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'p.yaml'), (encoding === 'latin1' ? '' : '\ufeff') + CLEAN, encoding);
    expect(readProblemFile(join(folder, 'p.yaml')).source).toEqual(PROBLEM);
  });
});

it('names and labels stay as they were typed', () => {
  expect(read('minimize: 1.10\nparameters:\n  007: { choices: [007, 0x10, no, 0.5, true] }')).toEqual({
    minimize: '1.10',
    parameters: { '007': { choices: ['007', '0x10', 'no', 0.5, true] } },
  });
});

it('a hundred parameters may share one range by an alias', () => {
  const others = Array.from({ length: 99 }, (_, index) => `  x${index}: *range\n`).join('');
  expect(parseProblemText(withX('&range { min: 0, max: 1 }') + others, 'p.yaml').parameters).toHaveLength(
    100,
  );
});

describe('a mistake in a file is named with its line and column', () => {
  const levels = Array.from(
    { length: 12 },
    (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`).join(', ')}]`,
  );
  it.each([
    ['reversed bounds', withX('{ min: 2, max: 1 }'), /^In p\.yaml, line 3, column 8: .*Swap/],
    ['an unknown key', withX('{ min: 0, mx: 1 }'), /line 3, column 16: .*"max"/],
    ['a decimal comma in braces', withX('{ min: 0,5, max: 2,5 }'), /line 3, column 14: .*decimal point/],
    ['a decimal comma in a block', withX('\n    min: 0,5\n    max: 1'), /line 4, .*decimal point/],
    ['decimal commas in a list', withX('{ choices: [0,5, 1,25] }'), /line 3, .*decimal point/],
    ['no space after a colon', withX('{ min:0, max:1 }'), /space after the colon/],
    ['a unit on a number', withX('{ min: 0, max: 5 mm }'), /goes in "unit"/],
    ['a bare percent sign', withX('{ min: 0, max: 1, unit: % }'), /line 3, .*quotes/],
    ['curly quotes', withX('{ choices: [“a”, “b”] }'), /curly quotes/],
    ['a tab', 'parameters:\n\tx: { min: 0, max: 1 }\nminimize: y', /line 2, .*tab/],
    ['a key given twice', `${CLEAN}minimize: z`, /line 4, .*already on line 3/],
    ['a rule', `${CLEAN}rules:\n  - T1 > 1\n  - T2 > 1`, /line 6, column 5: .*Did you mean "T1"/],
    ['a rule that YAML takes for a tag', `${CLEAN}rules:\n  - ! T1 > 1`, /line 5, .*quotes/],
    ['a rule that YAML splits', `${CLEAN}rules: [max(T1, 3) < 9]`, /line 4, .*quotes/],
    ['an open brace', withX('{ min: 0, max: 1'), /line \d, .*brackets/],
    ['two documents', `${CLEAN}---\n${CLEAN}`, /line 4, .*one problem/],
    ['an alias bomb', ['a0: &a0 [x]', ...levels].join('\n'), /aliases/],
    ['an alias of itself', withX('&x { choices: [*x] }'), /item 1 of "choices"/],
    ['deep nesting', '['.repeat(20_000), /p\.yaml/],
    ['an empty file', '', /p\.yaml: the problem is empty/],
  ])('%s', (_, text, message) => expect(refusal(() => read(text))).toMatch(message));
});

describe('the shipped JSON Schema', () => {
  const shipped = JSON.parse(readFileSync('problem.schema.json', 'utf8'));

  it('is that of the definition (npm run schema writes it)', () =>
    expect(shipped).toEqual(problemJsonSchema()));

  it.each([
    [{ ...PROBLEM, $schema: 'a.json', constraints: { z: { max: 1, cost: 0.1 } }, rules: ['T1 > 1'] }, true],
    [{ parameters: { c: { choices: ['a', 1, true] } }, maximize: 'y', constraints: null }, true],
    [{ ...PROBLEM, maximize: 'z' }, false],
    [{ parameters: PROBLEM.parameters }, false],
    [{ ...PROBLEM, constraints: { z: {} } }, false],
    [{ ...PROBLEM, parameters: { x: { min: 0, max: 1, stp: 1 } } }, false],
    [{ ...PROBLEM, parameters: { x: { min: 0, max: 1, step: -1 } } }, false],
  ])('agrees with corbo on %j', (problem, isValid) => {
    expect(new Ajv({ strict: false }).validate(shipped, problem)).toBe(isValid);
    const reading = expect(() => read(JSON.stringify(problem)));
    (isValid ? reading.not : reading).toThrow();
  });
});
