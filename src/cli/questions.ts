/** Asks the person at a terminal what a table does not tell. */
import { createInterface } from 'node:readline';
import type { Column } from '../table/draft/columns.js';
import type { Wishes } from '../table/draft/wishes.js';
import { printable } from './print.js';

export interface Terminal {
  input: NodeJS.ReadableStream;
  output: NodeJS.WritableStream;
}

/** The result to improve and its direction, or undefined if the input ends first. `results` are offered first. */
export async function askObjective(
  results: readonly Column[],
  columns: readonly Column[],
  { input, output }: Terminal,
): Promise<Wishes | undefined> {
  // The terminal's own line editing does, and leaves Ctrl-C and Ctrl-D their usual meanings.
  const reader = createInterface({ input, terminal: false });
  const lines = reader[Symbol.asyncIterator]();
  async function ask<T>(
    prompt: string,
    understand: (answer: string) => T | undefined,
  ): Promise<T | undefined> {
    for (;;) {
      output.write(printable(prompt));
      const line = await lines.next();
      if (line.done) return void output.write('\n');
      const understood = understand(line.value.trim());
      if (understood !== undefined) return understood;
    }
  }
  const offered = [...new Set([...results, ...columns.filter(({ numbers, name }) => numbers && name)])];
  const findColumn = (answer: string): Column | undefined =>
    offered.find(({ name, heading }) => [name, heading].includes(answer)) ??
    offered.find(({ name }) => name.toLowerCase() === answer.toLowerCase()) ??
    offered[Number(answer || 1) - 1];
  try {
    output.write(printable(offered.map(({ heading }, at) => `  ${at + 1}. ${heading}\n`).join('')));
    const column = await ask('Which result do you want to improve? [1] ', findColumn);
    if (!column) return undefined;
    // No default here: a wrong direction spoils every suggestion.
    return await ask(`Should ${JSON.stringify(column.name)} be high or low? `, (answer) => {
      if (/^(h|high(er)?|max(imi[sz]e)?)$/i.test(answer)) return { maximize: column.heading };
      return /^(l|low(er)?|min(imi[sz]e)?)$/i.test(answer) ? { minimize: column.heading } : undefined;
    });
  } finally {
    reader.close();
  }
}
