import { createHash } from 'node:crypto';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { initialDesign, type BenchProblem } from '../problems.js';
import type { Run } from './curve.js';

export interface PeerRun extends Run {
  readonly version: string;
  readonly fingerprint: string;
}

/** Changes with the initial design and with the problem's formulas, but not with their last bits. */
export function fingerprint(problem: BenchProblem, seed: number): string {
  const design = initialDesign(problem, seed);
  const values = [...design, ...design.map((x) => problem.evaluate(x))].flat();
  const text = values.map((value) => value.toPrecision(8)).join();
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}

const keyOf = ({ side, problem, seed }: Omit<Run, 'curve'>): string => `${side} ${problem} ${seed}`;

function readRuns(path: string): Map<string, PeerRun> {
  const lines = existsSync(path) ? readFileSync(path, 'utf8').split('\n').filter(Boolean) : [];
  return new Map(lines.map((line) => JSON.parse(line) as PeerRun).map((run) => [keyOf(run), run]));
}

/** The peers' runs, one on each line of a file. Regret does not depend on the machine, so they are kept. */
export class PeerStore {
  private runs: Map<string, PeerRun>;

  constructor(private readonly path = join(__dirname, 'peers.jsonl')) {
    this.runs = readRuns(path);
  }

  /** Undefined if there is no such run, or the problem or its design has changed since. */
  find(side: string, problem: BenchProblem, seed: number): PeerRun | undefined {
    const run = this.runs.get(keyOf({ side, problem: problem.name, seed }));
    return run?.fingerprint === fingerprint(problem, seed) ? run : undefined;
  }

  /** Saves at once, so that an interrupted benchmark goes on from where it stopped. */
  put(run: PeerRun): void {
    // Read again, to keep what another benchmark has added meanwhile.
    this.runs = readRuns(this.path).set(keyOf(run), run);
    const lines = [...this.runs.keys()].sort().map((key) => `${JSON.stringify(this.runs.get(key))}\n`);
    writeFileSync(`${this.path}.new`, lines.join(''));
    renameSync(`${this.path}.new`, this.path);
  }
}
