import type { CommandModule } from 'yargs';
import { withJsonFlag, type JsonFlag } from '../flags.js';
import { openStudy, withStudyFlag, type StudyFlag } from '../study-flags.js';
import { printTrials } from '../trial-tables.js';

export const exportCommand: CommandModule<object, StudyFlag & JsonFlag> = {
  command: 'export',
  describe: "Print a study's trials as a table",
  builder: (yargs) =>
    withJsonFlag(withStudyFlag(yargs)).example(
      '$0 export --study oven.jsonl > trials.csv',
      'For a spreadsheet',
    ),
  async handler(argv) {
    const ledger = (await openStudy(argv)).refresh();
    printTrials(ledger, ledger.trials, argv.json);
  },
};
