import type { CommandModule } from 'yargs';
import type { Suggestion } from '../../api/types.js';
import { LIMITS } from '../../support/limits.js';
import { settingColumns, type Column } from '../columns.js';
import {
  wholeFlag,
  withOutputFlags,
  withRunsArguments,
  withStopBelowFlag,
  type OutputFlags,
  type RunsArguments,
} from '../flags.js';
import { printRows } from '../print-table.js';
import { note } from '../print.js';
import { failureColumns, gainColumn, scoreColumns } from '../score-columns.js';
import { counted } from '../../support/wording.js';

type SuggestArguments = RunsArguments & OutputFlags & { count?: number; 'stop-below'?: number };

export const suggestCommand: CommandModule<object, SuggestArguments> = {
  command: 'suggest <problem> <runs..>',
  describe: 'Suggest the next experiments from a table of past runs',
  builder: (yargs) =>
    withStopBelowFlag(
      withOutputFlags(withRunsArguments(yargs), { readsTable: true }),
      "Print no rows if no run is expected to gain this much, in the objective's unit",
    )
      .option('count', {
        alias: 'n',
        type: 'string',
        requiresArg: true,
        coerce: wholeFlag('-n', 1, LIMITS.batch),
        describe: 'How many experiments',
        defaultDescription: '1',
      })
      .example('$0 suggest problem.yaml runs.csv', 'The next experiment')
      .example('$0 suggest problem.yaml runs.xlsx -n 4 > next.csv', 'Four to run side by side')
      .example('$0 suggest problem.yaml old.csv runs.xlsx:May runs.xlsx:June', 'From three tables'),

  async handler(argv) {
    const { loadRuns, withProgress } = await import('../load-runs.js');
    const { noteWorth } = await import('../suggestion-notes.js');
    const loaded = await loadRuns(argv);
    const { problem, observations, settings } = loaded;
    const count = argv.count ?? 1;
    const { suggest } = await import('../../api/suggest.js');
    const suggested = withProgress(observations.length, (onProgress) =>
      suggest(problem, observations, settings, count, onProgress),
    );
    const { suggestions } = suggested;
    const goesOn = noteWorth(loaded, suggested, argv['stop-below']);
    if (goesOn && suggestions.length < count) {
      const left = suggestions.length === 0 ? 'no setting' : `only ${counted(suggestions.length, 'setting')}`;
      note(
        `The space is used up: the table leaves ${left} untried. Widen the bounds or refine a step for more.`,
      );
    }

    const columns: Column<Suggestion>[] = [
      ...settingColumns<Suggestion>(problem, ({ parameters }) => parameters),
      ...scoreColumns(problem),
    ];
    if (problem.constraints.some(({ cost }) => cost !== undefined && cost < 1)) {
      columns.push({ name: 'measure', value: ({ measure }) => [...new Set(measure)].join('; ') });
    }
    columns.push(gainColumn(problem), ...failureColumns(problem, observations));
    printRows(columns, goesOn ? suggestions : [], { ...argv, input: loaded.dialect });
  },
};
