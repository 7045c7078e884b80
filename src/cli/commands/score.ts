import type { CommandModule } from 'yargs';
import { CorboError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import {
  tableOptions,
  wholeFlag,
  withModelFlags,
  withOutputFlags,
  withPath,
  withPaths,
  withTableFlags,
} from '../flags.js';
import type { OutputFlags, RunsArguments } from '../flags.js';

interface ScoreArguments extends Omit<RunsArguments, 'runs'>, OutputFlags {
  tables: string[];
  top?: number;
  'candidates-sheet'?: string;
}

const USAGE = 'score <problem> <runs..> <candidates>';
const DESCRIPTION = 'Predict and score each row of a table of candidates';

export const scoreCommand: CommandModule<object, ScoreArguments> = {
  // yargs lets only the last positional take several values.
  command: 'score <problem> <tables..>',
  describe: DESCRIPTION,
  builder(yargs) {
    const withProblem = withPath(yargs, 'problem', 'The problem, in YAML or JSON');
    const describe =
      'Tables of past runs, and last the settings to score, of any number; - is standard input';
    const withTables = withTableFlags(withModelFlags(withPaths(withProblem, 'tables', describe)));
    return withOutputFlags(withTables, { readsTable: true })
      .usage(`$0 ${USAGE}\n\n${DESCRIPTION}`)
      .option('top', {
        type: 'string',
        requiresArg: true,
        coerce: wholeFlag('--top', 1, LIMITS.top),
        describe: 'Print only this many, the highest log_eci first, and no run under way',
      })
      .option('candidates-sheet', {
        type: 'string',
        requiresArg: true,
        group: 'Tables:',
        describe: "The candidates' sheet; --sheet is the runs'",
      })
      .example('$0 score problem.yaml runs.csv grid.csv > scored.csv', 'Score every row')
      .example('$0 score problem.yaml runs.csv - --top 10 < grid.csv', 'The ten most promising');
  },

  async handler(argv) {
    const [runs, last] = [argv.tables.slice(0, -1), argv.tables[argv.tables.length - 1]];
    if (runs.length === 0) {
      throw new CorboError('option', `An argument is missing: corbo ${USAGE}\nSee: corbo score --help`);
    }
    if (last === '-' && runs.includes('-')) {
      throw new CorboError(
        'option',
        'Only one table can come from standard input. Give the other as a file.',
      );
    }
    const { loadRuns, fitLoadedRuns } = await import('../load-runs.js');
    const { noteAim, noteSuspects } = await import('../model-notes.js');
    const { withCandidates } = await import('../../table/candidates.js');
    const { printScores } = await import('../print-scores.js');
    const loaded = await loadRuns({ ...argv, runs });
    const options = { ...tableOptions(argv), sheet: argv['candidates-sheet'] };
    // The candidates open first, so that a missing column is refused before a long fit.
    await withCandidates(last, loaded.problem, options, async (candidates) => {
      const model = await fitLoadedRuns(loaded);
      noteSuspects(loaded, model);
      noteAim(loaded, model);
      const output = { ...argv, input: candidates.dialect ?? loaded.dialect };
      await printScores(candidates, loaded, (columns) => model.score(columns), output);
    });
  },
};
