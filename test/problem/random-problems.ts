import type { Choice, Problem } from '../../src/problem/types.js';
import { Random } from '../../src/support/random.js';

type Row = Record<string, Choice>;

/** A problem with room in it, and a judge of its settings that shares no code with corbo's rules. */
export interface RandomProblem {
  readonly problem: Problem & { minimize: 'loss' };
  /** What a setting does not obey. */
  faults(row: Row): string[];
}

interface Numeric {
  readonly spec: Problem['parameters'][string];
  /** A value that it can take. Every rule is made to hold at these. */
  readonly witness: number;
  readonly admits: (value: number) => boolean;
}

const tidy = (value: number): number => Number(value.toPrecision(12));

function randomNumeric(random: Random): Numeric {
  const unit = 10 ** (random.integer(4) - 2);
  const min = tidy(unit * [0, 0, 0, -4, 2][random.integer(5)]);
  const max = tidy(min + 13 * unit);
  const at = (level: number): number => tidy(min + level * unit) + 0;
  const scale = min > 0 && random.uniform() < 0.5 ? 'log' : 'linear';
  const level = [0, 4, 4, 6, 12][random.integer(5)];
  const witness = at(level);
  const among =
    (values: number[]): Numeric['admits'] =>
    (value) =>
      values.includes(value);
  switch (random.integer(6)) {
    case 0:
      return { spec: { min: witness, max: witness, scale }, witness, admits: among([witness]) };
    case 1: {
      const values = [6, 0, 1, 12, 4].map(at);
      return { spec: { values, scale }, witness, admits: among(values) };
    }
    case 2:
      return {
        spec: { min, max, step: tidy(2 * unit), scale },
        witness,
        admits: among([0, 2, 4, 6, 8, 10, 12].map(at)),
      };
    default:
      return { spec: { min, max, scale }, witness, admits: (value) => value >= min && value <= max };
  }
}

export function randomProblem(seed: number): RandomProblem {
  const random = new Random(seed);
  const numerics = Array.from({ length: 2 + random.integer(6) }, () => randomNumeric(random));
  const names = numerics.map((_, index) => `x${index}`);
  const witness: Row = {
    c: 'p',
    ...Object.fromEntries(names.map((name, index) => [name, numerics[index].witness])),
  };
  const sum = (row: Row, some: string[]): number => some.reduce((all, name) => all + Number(row[name]), 0);
  const size = (row: Row, some: string[]): number =>
    some.reduce((all, name) => all + Math.abs(Number(row[name])), 0);
  const count = (row: Row, some: string[]): number => some.filter((name) => Number(row[name]) > 0).length;

  const randomRule = (): [string, (row: Row) => boolean] => {
    const some = random
      .permutation(names.length)
      .slice(0, 2 + random.integer(names.length - 1))
      .map((index) => names[index]);
    const [a, b] = some;
    const [level, total, most] = [Number(witness[a]), tidy(sum(witness, some)), count(witness, some)];
    const counted = some.map((name) => `(${name} > 0)`).join(' + ');
    const product = tidy(level * Number(witness[b]));
    const rules: [string, (row: Row) => boolean][] = [
      [`${some.join(' + ')} <= ${total}`, (row) => sum(row, some) <= total + 1e-12 * size(row, some)],
      [
        `${some.join(' + ')} == ${total}`,
        (row) => Math.abs(sum(row, some) - total) <= 1e-9 * size(row, some),
      ],
      [`${counted} <= ${most}`, (row) => count(row, some) <= most],
      [`${counted} == ${most}`, (row) => count(row, some) === most],
      [
        `${a} == 0 or ${a} >= ${level || 1}`,
        (row) => row[a] === 0 || Number(row[a]) >= (level || 1) - 1e-13 * Math.abs(level || 1),
      ],
      [`${a} in [0, ${level}]`, (row) => row[a] === 0 || row[a] === level],
      [`c != 'none' or ${a} == 0`, (row) => row.c !== 'none' || row[a] === 0],
      [`c != 'q'`, (row) => row.c !== 'q'],
      [
        `${a} * ${b} <= ${product}`,
        (row) => Number(row[a]) * Number(row[b]) <= product + 1e-12 * Math.abs(product),
      ],
    ];
    return rules[random.integer(rules.length)];
  };
  const rules = Array.from({ length: random.integer(4) }, randomRule);
  return {
    problem: {
      parameters: {
        ...Object.fromEntries(names.map((name, index) => [name, numerics[index].spec])),
        c: { choices: ['none', 'p', 'q'] },
      },
      minimize: 'loss',
      rules: rules.map(([text]) => text),
    },
    faults: (row) =>
      [
        ...names.filter((name, index) => !numerics[index].admits(row[name] as number)),
        ...rules.filter(([, holds]) => !holds(row)).map(([text]) => text),
      ].map((fault) => `${fault} at ${JSON.stringify(row)}`),
  };
}
