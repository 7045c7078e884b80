import type { Choice } from '../../../src/problem/types.js';
import { Random } from '../../../src/support/random.js';
import { draftProblem, type Draft, type Guess, type Question } from '../../../src/table/draft/draft.js';
import { surveyTable } from '../../../src/table/draft/survey.js';
import type { Wishes } from '../../../src/table/draft/wishes.js';
import { formatCsv } from '../../../src/table/write.js';
import { fileSaver } from '../files.js';

export const save = fileSaver();

export async function draftOrAsk(content: string, wishes: Wishes = {}): Promise<Draft | Question> {
  return draftProblem(await surveyTable(save(content)), wishes);
}

export async function draft(content: string, wishes: Wishes = {}): Promise<Draft> {
  const result = await draftOrAsk(content, wishes);
  if (result.kind === 'question') throw new Error('The table gave a question.');
  return result;
}

export const names = (guesses: readonly Guess[]): string[] => guesses.map(({ column }) => column.name);

export const reasons = (guesses: readonly Guess[]): Record<string, string | undefined> =>
  Object.fromEntries(guesses.map(({ column, reason }) => [column.name, reason]));

export const round = (value: number, digits = 1): number => Number(value.toFixed(digits));

/** Random cells, as a lab would write them. */
export class Lab extends Random {
  between(low: number, high: number, digits = 1): number {
    return round(low + (high - low) * this.uniform(), digits);
  }

  oneOf<T>(...choices: T[]): T {
    return choices[this.integer(choices.length)];
  }

  /** Amounts that add up to `total` before they are rounded. */
  mixture(count: number, total: number, digits: number): number[] {
    const weights = Array.from({ length: count }, () => 0.1 + this.uniform());
    const sum = weights.reduce((a, b) => a + b);
    return weights.map((weight) => round((total * weight) / sum, digits));
  }
}

export type RowMaker = (lab: Lab, at: number) => Choice[];

export function table(header: string, runs: number, row: RowMaker, seed = 1): string {
  const lab = new Lab(seed, runs);
  return formatCsv(
    header.split(','),
    Array.from({ length: runs }, (_, at) => row(lab, at)),
  );
}

/** The drafts of one kind of table, at several sizes and seeds. */
export async function drafts(header: string, row: RowMaker, wishes: Wishes = {}): Promise<Draft[]> {
  const all: Draft[] = [];
  for (const runs of [12, 24, 120]) {
    for (const seed of [1, 2, 3]) all.push(await draft(table(header, runs, row, seed), wishes));
  }
  return all;
}
