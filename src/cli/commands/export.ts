import type { CommandModule } from 'yargs';
import { withOutputFlags, type OutputFlags } from '../flags.js';
import { openStudy, withStudyFlag, type StudyFlag } from '../study-flags.js';

export const exportCommand: CommandModule<object, StudyFlag & OutputFlags> = {
  command: 'export',
  describe: "Print a study's trials as a table",
  builder: (yargs) =>
    withOutputFlags(withStudyFlag(yargs)).example(
      '$0 export --study oven.jsonl > trials.csv',
      'For a spreadsheet',
    ),
  async handler(argv) {
    const { printTrials } = await import('../trial-tables.js');
    const ledger = (await openStudy(argv)).refresh();
    printTrials(ledger, ledger.trials, argv);
  },
};
