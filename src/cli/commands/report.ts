import { accessSync, constants, statSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import type { CommandModule } from 'yargs';
import { ownColumn } from '../../problem/columns.js';
import type { ReportRequest } from '../../report/findings.js';
import { CorboError, messageOf } from '../../support/errors.js';
import {
  wholeFlag,
  withModelFlags,
  withPath,
  withPaths,
  withTableFlags,
  type ModelFlags,
  type TableFlags,
} from '../flags.js';
import { note } from '../print.js';
import { openStudy } from '../study-flags.js';

type ReportArguments = {
  problem?: string;
  runs?: string[];
  study?: string;
  output: string;
  count?: number;
} & ModelFlags &
  TableFlags;
type Input = Omit<ReportRequest, 'count' | 'onProgress'>;

const USAGE = 'corbo report PROBLEM RUNS -o FILE.html, or corbo report --study FILE -o FILE.html';
const DEFAULT_COUNT = 3;
/** As many columns as a page can hold. */
const MOST_SUGGESTIONS = 10;

function unwritable(path: string, cause: unknown): CorboError {
  const isMissing = (cause as NodeJS.ErrnoException).code === 'ENOENT';
  const reason = isMissing ? `there is no folder ${dirname(path)}` : messageOf(cause);
  return new CorboError('file', `${path} cannot be written: ${reason}. Give another path after -o.`, {
    cause,
  });
}

/** Refuses, before the work, a path that cannot be written or that holds the user's data. */
function checkOutput({ output, problem, runs = [], study }: ReportArguments): void {
  let existing;
  try {
    existing = statSync(output, { throwIfNoEntry: false });
    accessSync(existing ? output : dirname(output), constants.W_OK);
  } catch (error) {
    throw unwritable(output, error);
  }
  if (existing?.isDirectory()) throw unwritable(output, 'it is a folder');
  if (!existing?.isFile()) return;
  const isInput = [problem, ...runs, study].some((path) => {
    const input = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false });
    return input?.ino === existing.ino && input.dev === existing.dev;
  });
  if (isInput || /\.(csv|tsv|xlsx?|jsonl?|ya?ml)$/i.test(output)) {
    throw new CorboError(
      'option',
      `The report would overwrite ${output}, which holds data. Give a name such as report.html after -o.`,
    );
  }
}

async function fromStudy(argv: ReportArguments, study: string): Promise<Input> {
  const store = await openStudy({ ...argv, study });
  const ledger = store.refresh();
  const { problem, observations, observed, trials } = ledger;
  const used = new Set(observed);
  const { settings } = store.options(ledger);
  return {
    source: basename(study),
    isStudy: true,
    problem,
    observations,
    settings,
    reasons: observed.map(({ reason }) => reason),
    unused: trials
      .filter((trial) => !used.has(trial))
      .map(({ id, state, parameters, outputs, reason }) => ({
        number: id,
        status: state === 'abandoned' ? state : 'incomplete',
        values: { ...outputs, ...parameters },
        reason,
      })),
  };
}

async function fromTables(argv: ReportArguments, problemFile: string, runs: string[]): Promise<Input> {
  const { loadRuns } = await import('../load-runs.js');
  const { problem, rows, whole, observations, settings, place } = await loadRuns(
    { ...argv, problem: problemFile, runs },
    (parsed) => [{ name: ownColumn('reason', parsed), text: true, optional: true, allowMissing: true }],
  );
  const reasonOf = (row: (typeof rows)[number]): string | undefined =>
    row[ownColumn('reason', problem)]?.toString();
  const used = new Set(rows);
  return {
    source: runs.map((path) => (path === '-' ? 'The table' : basename(path))).join(' with '),
    isStudy: false,
    place,
    problem,
    observations,
    settings,
    reasons: rows.map(reasonOf),
    unused: whole.rows.flatMap((values, row) =>
      used.has(values)
        ? []
        : { number: row + 1, status: 'abandoned' as const, values, reason: reasonOf(values) },
    ),
  };
}

function readInput(argv: ReportArguments): Promise<Input> {
  const { problem, runs = [], study } = argv;
  if (study !== undefined && problem === undefined) return fromStudy(argv, study);
  if (study === undefined && problem !== undefined && runs.length > 0) return fromTables(argv, problem, runs);
  throw new CorboError('option', `Give either a problem with its runs, or a study: ${USAGE}`);
}

export const reportCommand: CommandModule<object, ReportArguments> = {
  command: 'report [problem] [runs..]',
  describe: 'Write one HTML page: the best run, the next, and what the runs show',
  builder(yargs) {
    const withProblem = withPath(yargs, 'problem', 'The problem, in YAML or JSON');
    return withTableFlags(
      withModelFlags(withPaths(withProblem, 'runs', 'Tables of past runs; - is standard input')),
    )
      .option('study', {
        type: 'string',
        requiresArg: true,
        describe: 'A study file, in place of PROBLEM RUNS',
      })
      .option('output', {
        alias: 'o',
        type: 'string',
        requiresArg: true,
        demandOption: true,
        describe: 'The page to write',
      })
      .option('count', {
        alias: 'n',
        type: 'string',
        requiresArg: true,
        coerce: wholeFlag('-n', 1, MOST_SUGGESTIONS),
        describe: 'How many next runs to show',
        defaultDescription: String(DEFAULT_COUNT),
      })
      .example('$0 report problem.yaml runs.csv -o report.html', 'From a table of past runs')
      .example('$0 report --study oven.jsonl -o report.html', 'From a study, also while it runs');
  },

  async handler(argv) {
    const isPiped = argv.output === '-';
    if (!isPiped) checkOutput(argv);
    const input = await readInput(argv);
    const { renderReport } = await import('../../report/page.js');
    const { withProgress } = await import('../load-runs.js');
    const page = await withProgress(input.observations.length, (onProgress) =>
      renderReport({ ...input, count: argv.count ?? DEFAULT_COUNT, onProgress }),
    );
    if (isPiped) return void process.stdout.write(page);
    try {
      writeFileSync(argv.output, page);
    } catch (error) {
      throw unwritable(argv.output, error);
    }
    note(`Wrote ${argv.output}. Open it in a browser.`);
  },
};
