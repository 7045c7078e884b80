/** What `score` gathers as rows pass, for its notes after the table. */
import { repeatFinder } from '../api/repeats.js';
import { counted } from '../support/wording.js';
import { somePlaces } from '../table/read.js';
import type { Value } from './columns.js';
import type { LoadedRuns } from './load-runs.js';

/** Finds the candidates that repeat a pending or failed run, and afterwards says what became of them. */
export class Repeats {
  private readonly find: ReturnType<typeof repeatFinder>;
  private readonly found = {
    pending: { count: 0, runs: new Set<number>() },
    failed: { count: 0, runs: new Set<number>() },
  };

  constructor(private readonly loaded: LoadedRuns) {
    this.find = repeatFinder(loaded.problem, loaded.observations);
  }

  stateOf(setting: Record<string, Value>): 'pending' | 'failed' | undefined {
    const { problem, observations } = this.loaded;
    const run = this.find(problem.space.toPoint(setting, 'a candidate'));
    if (run < 0) return undefined;
    const state = observations[run].state === 'pending' ? 'pending' : 'failed';
    this.found[state].count++;
    this.found[state].runs.add(run);
    return state;
  }

  notes(isRanked: boolean): string[] {
    const words = {
      pending: ['a run under way', 'left out of the top'],
      failed: ['a failed run', 'ranked last'],
    };
    return (['pending', 'failed'] as const).flatMap((state) => {
      const [{ count, runs }, [what, fate]] = [this.found[state], words[state]];
      if (count === 0) return [];
      const places = somePlaces(
        [...runs].sort((a, b) => a - b),
        this.loaded.place,
      );
      const [have, are] = count === 1 ? ['has', 'is'] : ['have', 'are'];
      const outcome = isRanked ? `and ${are} ${fate}` : 'so log_eci is -Infinity there';
      return `${counted(count, 'candidate')} ${have} the settings of ${what} (${places}), ${outcome}.`;
    });
  }
}

/** What the notes after the table need to know of the rows that were printed. */
export class Printed {
  disallowed = 0;
  private readonly extremes: [number, number][];

  constructor(private readonly outputs: readonly string[]) {
    this.extremes = outputs.map(() => [Infinity, -Infinity]);
  }

  /** `meanOf` gives the row's prediction of an output. */
  add(isDisallowed: boolean, meanOf: (output: string) => number): void {
    this.disallowed += Number(isDisallowed);
    this.extremes.forEach((ends, at) => {
      const mean = meanOf(this.outputs[at]);
      if (mean < ends[0]) ends[0] = mean;
      if (mean > ends[1]) ends[1] = mean;
    });
  }

  extremesOf(output: string): number[] {
    return this.extremes[this.outputs.indexOf(output)].filter(Number.isFinite);
  }
}
