import type { CommandModule } from 'yargs';
import { CorboError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { tableOptions, wholeFlag, withPath, withRunsArguments, type RunsArguments } from '../flags.js';

type ScoreArguments = RunsArguments & { candidates: string; top?: number; 'candidates-sheet'?: string };

export const scoreCommand: CommandModule<object, ScoreArguments> = {
  command: 'score <problem> <runs> <candidates>',
  describe: 'Predict and score each row of a table of candidates',
  builder: (yargs) =>
    withPath(withRunsArguments(yargs), 'candidates', 'Settings to score, of any number; - is standard input')
      .option('top', {
        type: 'string',
        requiresArg: true,
        coerce: wholeFlag('--top', 1, LIMITS.top),
        describe: 'Print only this many, the highest log_eci first',
      })
      .option('candidates-sheet', {
        type: 'string',
        requiresArg: true,
        group: 'Tables:',
        describe: "The candidates' sheet; --sheet is the runs'",
      })
      .example('$0 score problem.yaml runs.csv grid.csv > scored.csv', 'Score every row')
      .example('$0 score problem.yaml runs.csv - --top 10 < grid.csv', 'The ten most promising'),

  async handler(argv) {
    if (argv.runs === '-' && argv.candidates === '-') {
      throw new CorboError(
        'option',
        'Only one table can come from standard input. Give the other as a file.',
      );
    }
    const { loadRuns, fitLoadedRuns, noteIfNoneFeasible } = await import('../load-runs.js');
    const { withCandidates } = await import('../../table/candidates.js');
    const { printScores } = await import('../print-scores.js');
    const loaded = await loadRuns(argv);
    const options = { ...tableOptions(argv), sheet: argv['candidates-sheet'] };
    // The candidates open first, so that a missing column is refused before a long fit.
    await withCandidates(argv.candidates, loaded.problem, options, async (candidates) => {
      const model = await fitLoadedRuns(loaded);
      noteIfNoneFeasible(loaded);
      await printScores(candidates, loaded.problem, (columns) => model.score(columns), argv);
    });
  },
};
