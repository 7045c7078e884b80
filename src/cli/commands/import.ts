import type { CommandModule } from 'yargs';
import { ownColumn } from '../../problem/columns.js';
import type { Trial } from '../../study/types.js';
import { CorboError } from '../../support/errors.js';
import { tableOptions, withModelFlags, withTableFlags, type ModelFlags, type TableFlags } from '../flags.js';
import { note } from '../print.js';
import {
  openStudy,
  withInitialFlag,
  withStudyFlag,
  type InitialFlag,
  type StudyFlag,
} from '../study-flags.js';

interface Flags extends StudyFlag, InitialFlag, ModelFlags, TableFlags {
  problem?: string;
  runs?: string[];
  correct?: boolean;
  new?: boolean;
}

export const importCommand: CommandModule<object, Flags> = {
  command: 'import [problem] [runs..]',
  describe: 'Add a table of past runs, or of results, to a study',
  builder: (yargs) =>
    withTableFlags(withInitialFlag(withModelFlags(withStudyFlag(yargs))))
      .positional('problem', { type: 'string', describe: 'The problem file, needed only to start the study' })
      .positional('runs', { type: 'string', array: true, describe: 'The tables: CSV, TSV, xlsx or JSON' })
      .option('correct', {
        type: 'boolean',
        describe: 'A row that differs from its finished trial corrects it',
      })
      .option('new', {
        type: 'boolean',
        describe: 'Every row is a new trial, even if the study has one like it',
      })
      .example('$0 import problem.yaml runs.xlsx --study oven.jsonl', 'Start a study from past runs')
      .example('$0 import trials.csv --study oven.jsonl', 'Read back an export with results filled in'),
  async handler(argv) {
    const { looksLikeProblem } = await import('../../node/problem-file.js');
    const paths = [...(argv.problem === undefined ? [] : [argv.problem]), ...(argv.runs ?? [])];
    const problemFile = paths.length > 1 && looksLikeProblem(paths[0]) ? paths.shift() : undefined;
    if (paths.length === 0) {
      throw new CorboError('option', 'Name the table: corbo import [PROBLEM] RUNS --study FILE');
    }
    const { readRunsFiles } = await import('../../table/several-runs.js');
    const { addPastRuns } = await import('../../study/past-runs.js');
    const { checkTrials } = await import('../trial-doubts.js');
    const { describeCounts } = await import('../trial-tables.js');
    const store = await openStudy(argv, problemFile);
    const ledger = store.refresh();
    const exported = ['trial', 'reason'].map((name) => ({
      name: ownColumn(name, ledger.problem),
      text: true,
      optional: true,
      allowMissing: true,
    }));
    const tables = await readRunsFiles(paths, ledger.problem, tableOptions(argv), exported);
    const changed: Trial[] = [];
    // One after the other, so that a run which stands in two tables is added once.
    for (const { name, whole } of tables) {
      const notes: string[] = [];
      const options = {
        correct: argv.correct,
        asNew: argv.new,
        onNote: (text: string) => notes.push(`  ${text}`),
      };
      const taken = addPastRuns(store, whole.rows, options, whole.place);
      changed.push(...taken);
      const from = tables.length > 1 ? ` from ${name}` : '';
      note([`Took ${taken.length} of ${whole.rows.length} rows${from}.`, ...notes].join('\n'));
    }
    note(describeCounts(store.refresh()));
    for (const text of checkTrials(store, changed).notes) note(text);
  },
};
