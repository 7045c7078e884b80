import type { CommandModule } from 'yargs';
import { withJsonFlag, type JsonFlag } from '../flags.js';
import { note } from '../print.js';
import { openStudy, withStudyFlag, type StudyFlag } from '../study-flags.js';
import type { TellFlags } from '../telling.js';

interface Flags extends StudyFlag, JsonFlag, TellFlags {
  trial?: string;
  values?: string[];
}

export const tellCommand: CommandModule<object, Flags> = {
  command: 'tell [trial] [values..]',
  describe: "Record a trial's result, or abandon it",
  builder: (yargs) =>
    withJsonFlag(withStudyFlag(yargs))
      .positional('trial', { type: 'string', describe: 'Its number. Optional when only one is pending' })
      .positional('values', {
        type: 'string',
        array: true,
        describe: 'name=value for each output, and for any parameter that was not as asked',
      })
      .option('failed', {
        type: 'string',
        requiresArg: true,
        describe: 'These settings give no result, for this reason. The search will avoid them',
      })
      .option('correct', { type: 'boolean', describe: 'Change a finished trial. Values not named are kept' })
      .option('abandon', {
        type: 'boolean',
        describe: 'Set trials aside, pending or finished, so that they teach nothing. A reason may follow',
      })
      .option('restore', { type: 'boolean', describe: 'Undo --abandon' })
      .option('new', { type: 'boolean', describe: 'A run of your own, with every parameter and no number' })
      .example('$0 tell --study oven.jsonl 3 deformation=1.2 cure=0.97', 'Record a result')
      .example('$0 tell --study oven.jsonl 3 --correct cure=0.79', 'Fix a typing mistake')
      .example('$0 tell --study oven.jsonl 4 --failed "the resin burnt"', 'The settings do not work')
      .example('$0 tell --study oven.jsonl 5 --abandon "the bag leaked"', 'A mishap, or a change of plan'),
  async handler(argv) {
    const { tellWords } = await import('../telling.js');
    const { checkTrials } = await import('../trial-doubts.js');
    const { describeTrial, printTrials } = await import('../trial-tables.js');
    const store = await openStudy(argv);
    const words = [
      ...(argv.trial === undefined ? [] : [argv.trial]),
      ...(argv.values ?? []),
      ...((argv['--'] ?? []) as string[]),
    ];
    const { trials, remarks = [] } = tellWords(store, words, argv);
    const ledger = store.refresh();
    if (argv.json) printTrials(ledger, trials, { json: true });
    const { notes, proviso } = checkTrials(store, trials);
    const lines = trials.map((trial) => describeTrial(trial, ledger, proviso(trial)));
    note([...lines, ...notes, ...remarks].join('\n'));
  },
};
