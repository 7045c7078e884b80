import type { CommandModule } from 'yargs';
import { LIMITS } from '../../support/limits.js';
import { wholeFlag, withOutputFlags, withModelFlags, type OutputFlags, type ModelFlags } from '../flags.js';
import { note } from '../print.js';
import {
  openStudy,
  withInitialFlag,
  withStudyFlag,
  type InitialFlag,
  type StudyFlag,
} from '../study-flags.js';
import { printAsked } from '../trial-tables.js';

interface Flags extends StudyFlag, InitialFlag, ModelFlags, OutputFlags {
  problem?: string;
  count?: number;
  repeat?: number;
}

export const askCommand: CommandModule<object, Flags> = {
  command: 'ask [problem]',
  describe: 'Get the next trial of a study, to run by hand',
  builder: (yargs) =>
    withInitialFlag(withModelFlags(withOutputFlags(withStudyFlag(yargs))))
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
      .example('$0 ask problem.yaml --study oven.jsonl', 'Start a study, and get its first trial')
      .example('$0 ask --study oven.jsonl -n 4', 'Get four more')
      .example('$0 ask --study oven.jsonl --repeat 3', 'Run trial 3 again, as a new trial'),
  async handler(argv) {
    const { askTrials, repeatTrial } = await import('../../study/asking.js');
    const store = await openStudy(argv, argv.problem);
    const count = argv.count ?? 1;
    const onWait = (holder: string): void => note(`Waiting for ${holder}, which is choosing a trial.`);
    const trials = argv.repeat
      ? repeatTrial(store, argv.repeat, count)
      : await askTrials(store, count, { onWait });
    const ledger = store.refresh();
    printAsked(ledger, trials, argv);
    const { space } = ledger.problem;
    if (argv.repeat && !space.isReachable(space.toPoint(trials[0].parameters, 'the repeat')))
      note(`The settings of trial ${argv.repeat} lie outside the problem's bounds, steps or rules.`);
    if (trials.length < count)
      note(`Only ${trials.length} of ${count} were left: the search space is used up.`);
    const earlier = ledger.trials.filter(({ id, state }) => state === 'pending' && id < trials[0].id);
    if (earlier.length > 0) note(`Still pending from before: ${earlier.map(({ id }) => id).join(', ')}.`);
  },
};
