import type { CommandModule } from 'yargs';
import { withOutputFlags, withModelFlags, type OutputFlags, type ModelFlags } from '../flags.js';
import { note } from '../print.js';
import { openStudy, withStudyFlag, type StudyFlag } from '../study-flags.js';
import { describeCounts, printBest } from '../trial-tables.js';

export const bestCommand: CommandModule<object, StudyFlag & ModelFlags & OutputFlags> = {
  command: 'best',
  describe: "Show a study's best feasible trial, and the model's recommendation",
  builder: (yargs) =>
    withModelFlags(withOutputFlags(withStudyFlag(yargs))).example(
      '$0 best --study oven.jsonl',
      'Also while it runs',
    ),
  async handler(argv) {
    const { recommendation } = await import('../../study/modelling.js');
    const store = await openStudy(argv);
    const recommended = recommendation(store);
    const ledger = store.refresh();
    printBest(ledger, recommended, argv);
    note(
      `${describeCounts(ledger)}${ledger.best ? '' : ' No trial is feasible yet, so there is no best one.'}`,
    );
  },
};
