import { CorboError } from './errors.js';

/** The largest inputs that corbo accepts. `docs/reference.md` states them. */
export const LIMITS = {
  runs: 10_000,
  parameters: 250,
  constraints: 500,
  /** Over all of a problem's parameters: each choice is a column of the model's inputs. */
  choices: 1_000,
  rules: 200,
  ruleLength: 10_000,
  ruleNesting: 100,
  /** YAML's `*name`, in a problem file. */
  aliases: 1_000,
  batch: 1_000,
  /** The rows that `corbo score --top` keeps. */
  top: 100_000,
  problemFileBytes: 1 << 20,
  studyFileBytes: 1 << 30,
  templateFileBytes: 256 << 20,
  /** For each of a trial's two logs. A longer one keeps its start and its end. */
  logBytes: 4 << 20,
  /** For a table read whole. Candidates in CSV or TSV stream, and have no limit. */
  tableFileBytes: 100 << 20,
  /** For a table read whole that is not a table of runs. */
  tableRows: 1_000_000,
  /** For a workbook or JSON, empty cells included. */
  tableCells: 20_000_000,
  /** For one row of CSV or TSV. */
  tableRowBytes: 1 << 20,
  /** For the n × n factors of one model together. */
  factorBytes: 2 ** 31,
  thinnestLaminateMm: 0.01,
  thickestLaminateMm: 100,
  /** For `cure study`: the replicates of each method, and the steps of all of them together. */
  studyReplicates: 1_000,
  studySteps: 5_000_000,
} as const;

/** Refuses a count past its limit. `what` is a plural noun with its place, as in `runs in a.csv`. */
export function checkLimit(count: number, limit: number, what: string, remedy: string): void {
  if (count > limit) {
    throw new CorboError('limit', `There are ${count} ${what}, and the limit is ${limit}. ${remedy}`);
  }
}
