import type { CommandModule } from 'yargs';
import { LIMITS } from '../../support/limits.js';
import {
  wholeFlag,
  withOutputFlags,
  withModelFlags,
  withStopBelowFlag,
  type OutputFlags,
  type ModelFlags,
} from '../flags.js';
import { note } from '../print.js';
import {
  openStudy,
  withInitialFlag,
  withStudyFlag,
  type InitialFlag,
  type StudyFlag,
} from '../study-flags.js';

interface Flags extends StudyFlag, InitialFlag, ModelFlags, OutputFlags {
  problem?: string;
  count?: number;
  repeat?: number;
  'stop-below'?: number;
}

export const askCommand: CommandModule<object, Flags> = {
  command: 'ask [problem]',
  describe: 'Get the next trial of a study, to run by hand',
  builder: (yargs) =>
    withStopBelowFlag(
      withInitialFlag(withModelFlags(withOutputFlags(withStudyFlag(yargs)))),
      'Plan no trial that is expected to gain less, in the unit of the objective',
    )
      .positional('problem', { type: 'string', describe: 'The problem file, needed only to start the study' })
      .option('count', {
        alias: 'n',
        type: 'string',
        requiresArg: true,
        describe: 'How many trials, to run side by side',
        defaultDescription: '1',
        coerce: wholeFlag('-n', 1, LIMITS.batch),
      })
      .option('repeat', {
        type: 'string',
        requiresArg: true,
        describe: 'Plan a replicate of the trial with this number',
        coerce: wholeFlag('--repeat', 1),
      })
      .conflicts('repeat', 'stop-below')
      .example('$0 ask problem.yaml --study oven.jsonl', 'Start a study, and get its first trial')
      .example('$0 ask --study oven.jsonl -n 4', 'Get four more')
      .example('$0 ask --study oven.jsonl --repeat 3', 'Run trial 3 again, as a new trial'),
  async handler(argv) {
    const { planRepeats, planTrials } = await import('../asking.js');
    const { describePredictions, printAsked } = await import('../trial-tables.js');
    const store = await openStudy(argv, argv.problem);
    const count = argv.count ?? 1;
    const { trials, notes } = argv.repeat
      ? planRepeats(store, argv.repeat, count)
      : await planTrials(store, count, argv['stop-below']);
    const ledger = store.refresh();
    printAsked(ledger, trials, argv);
    const showsPredictions = argv.json || (argv.csv === undefined && process.stdout.isTTY);
    for (const text of [...(showsPredictions ? [] : describePredictions(ledger, trials)), ...notes])
      note(text);
    const firstNew = trials.at(0)?.id ?? Infinity;
    const earlier = ledger.trials.filter(({ id, state }) => state === 'pending' && id < firstNew);
    if (earlier.length > 0) note(`Still pending from before: ${earlier.map(({ id }) => id).join(', ')}.`);
  },
};
