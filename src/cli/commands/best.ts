import type { CommandModule } from 'yargs';
import { withOutputFlags, withModelFlags, type OutputFlags, type ModelFlags } from '../flags.js';
import { note } from '../print.js';
import { openStudy, withStudyFlag, type StudyFlag } from '../study-flags.js';

export const bestCommand: CommandModule<object, StudyFlag & ModelFlags & OutputFlags> = {
  command: 'best',
  describe: "Show a study's best feasible trial, and the model's recommendation",
  builder: (yargs) =>
    withModelFlags(withOutputFlags(withStudyFlag(yargs))).example(
      '$0 best --study oven.jsonl',
      'Also while it runs',
    ),
  async handler(argv) {
    const { notesOnBest } = await import('../../study/standing.js');
    const { showBest } = await import('../study-outlook.js');
    const { describeCounts } = await import('../trial-tables.js');
    const store = await openStudy(argv);
    const doubts = showBest(store, argv);
    const ledger = store.refresh();
    note([[describeCounts(ledger), ...notesOnBest(ledger)].join(' '), ...doubts].join('\n'));
  },
};
