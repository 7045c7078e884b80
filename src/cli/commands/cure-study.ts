import type { CommandModule } from 'yargs';
import { METHOD_NAMES, type Method } from '../../cure/study/methods.js';
import type { RunSource } from '../../cure/study/run.js';
import type { ParsedProblem } from '../../problem/problem.js';
import { CorboError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { didYouMean } from '../../support/nearest.js';
import {
  modelOptions,
  tableOptions,
  wholeFlag,
  withJsonFlag,
  withModelFlags,
  withTableFlags,
  type JsonFlag,
  type ModelFlags,
  type TableFlags,
} from '../flags.js';
import { printTable } from '../print-table.js';
import { note } from '../print.js';
import { progressBar } from '../progress.js';
import { withThicknessFlag, type ThicknessFlag } from './cure-flags.js';

interface Flags extends ThicknessFlag, JsonFlag, ModelFlags, TableFlags {
  out: string;
  replicates?: number;
  steps?: number;
  initial?: string;
  methods?: string;
  problem?: string;
  runs?: string;
}

/** The paper's. */
const DEFAULTS = { replicates: 30, steps: 150, initial: '25,50' };

/** Different values between commas. */
function readList<Item>(flag: string, given: string, read: (text: string) => Item): Item[] {
  const items = given.split(',').map((text) => read(text.trim()));
  const repeated = items.find((item, index) => items.indexOf(item) < index);
  if (repeated === undefined) return items;
  throw new CorboError('option', `${flag} has ${String(repeated)} twice. Give it once.`);
}

function readMethod(name: string): Method {
  if ((METHOD_NAMES as string[]).includes(name)) return name as Method;
  throw new CorboError(
    'option',
    `--methods has ${JSON.stringify(name)}. Choose from: ${METHOD_NAMES.join(', ')}.${didYouMean(name, METHOD_NAMES)}`,
  );
}

function refuseContradictions({ model, acquisition, runs, thickness, out }: Flags): void {
  if (model !== undefined || acquisition !== undefined) {
    throw new CorboError(
      'option',
      'Each method of the study has its own model and acquisition. Choose with --methods.',
    );
  }
  if (runs !== undefined && thickness !== undefined) {
    throw new CorboError(
      'option',
      '--runs takes the place of the simulator, so --thickness would do nothing. Give one of them.',
    );
  }
  if (out === '') throw new CorboError('option', '--out is empty. Name a folder for the results.');
}

async function problemAndSource(argv: Flags): Promise<[ParsedProblem, RunSource]> {
  const { cureProblem, cureSimulator } = await import('../../cure/problems.js');
  const { runs, thickness } = argv;
  if (runs !== undefined) {
    const { readProblemFile } = await import('../../node/problem-file.js');
    const { readRunsFile } = await import('../../table/runs.js');
    const problem = argv.problem === undefined ? cureProblem(undefined) : readProblemFile(argv.problem);
    const load: RunSource['load'] = async () =>
      (await readRunsFile(runs, problem, tableOptions(argv))).observations;
    return [problem, { name: runs, load }];
  }
  const { runSimulator, SIMULATOR_RUNS } = await import('../../cure/study/pseudo-simulator.js');
  const problem = cureProblem(argv.problem, thickness);
  const load: RunSource['load'] = async () => {
    const bar = progressBar('Simulating', SIMULATOR_RUNS);
    const observations = runSimulator(problem, cureSimulator(problem, thickness), (done) => bar.update(done));
    bar.stop();
    return observations;
  };
  return [problem, { name: "runs of corbo's cure simulator", load }];
}

/** A bar on a terminal, and elsewhere a line for each tenth of the work. */
function studyProgress(total: number): { progress(done: number): void; stop(): void } {
  const bar = progressBar('Studying', total);
  let start: { done: number; ms: number } | undefined;
  const tenthsOf = (done: number): number => Math.floor((10 * done) / total);
  return {
    progress(done) {
      start ??= { done, ms: performance.now() };
      const minutesLeft = ((performance.now() - start.ms) / 60_000 / (done - start.done)) * (total - done);
      const left = done > start.done && minutesLeft >= 1 ? `, about ${Math.round(minutesLeft)} min left` : '';
      const detail = `${done} of ${total} done${left}`;
      if (process.stderr.isTTY) bar.update(done, detail);
      else if (done > start.done && tenthsOf(done) > tenthsOf(done - 1)) note(`  ${detail}`);
    },
    stop: () => bar.stop(),
  };
}

async function handler(argv: Flags): Promise<void> {
  refuseContradictions(argv);
  const { replicates = DEFAULTS.replicates, steps = DEFAULTS.steps } = argv;
  const initial = readList(
    '--initial',
    argv.initial ?? DEFAULTS.initial,
    wholeFlag('--initial', 2, LIMITS.runs),
  );
  const methods = argv.methods === undefined ? undefined : readList('--methods', argv.methods, readMethod);
  const { planStudy } = await import('../../cure/study/plan.js');
  const [problem, source] = await problemAndSource(argv);
  const plan = planStudy(problem, { ...modelOptions(argv), replicates, steps, initial, methods }, note);

  const { runStudy, toTable } = await import('../../cure/study/run.js');
  const { progress, stop } = studyProgress(plan.replicates.length);
  const summary = await runStudy(problem, source, plan, argv.out, { note, progress }).finally(stop);
  printTable(...toTable(summary), argv.json);
}

const valued = { type: 'string', requiresArg: true } as const;

export const cureStudyCommand: CommandModule<object, Flags> = {
  command: 'study',
  describe: "The paper's comparison of methods, with its figure",
  builder: (yargs) =>
    withTableFlags(withModelFlags(withJsonFlag(withThicknessFlag(yargs))))
      .option('out', {
        ...valued,
        demandOption: true,
        describe: 'The folder for the results. A study there is resumed',
      })
      .option('replicates', {
        ...valued,
        describe: 'The number of initial designs of each size',
        defaultDescription: String(DEFAULTS.replicates),
        coerce: wholeFlag('--replicates', 1, LIMITS.studyReplicates),
      })
      .option('steps', {
        ...valued,
        describe: 'The number of runs after the initial design',
        defaultDescription: String(DEFAULTS.steps),
        coerce: wholeFlag('--steps', 1, LIMITS.runs),
      })
      .option('initial', {
        ...valued,
        describe: 'The sizes of the initial designs',
        defaultDescription: DEFAULTS.initial,
      })
      .option('methods', {
        ...valued,
        describe: 'The methods to compare',
        defaultDescription: METHOD_NAMES.join(),
      })
      .option('problem', { ...valued, describe: 'A problem file. With --runs it may be any problem' })
      .option('runs', { ...valued, describe: 'Your own table of runs, in place of the cure simulator' })
      .describe('threads', 'The number of worker processes')
      .hide('model')
      .hide('acquisition')
      .example('$0 cure study --out study', "The paper's whole study")
      .example('$0 cure study --replicates 4 --steps 20 --out quick', 'A quick look')
      .example(
        '$0 cure study --problem mix.yaml --runs mix.csv --out mix',
        'Compare the methods on your own data',
      ),
  handler,
};
