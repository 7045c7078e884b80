import type { CommandModule } from 'yargs';
import { CorboError } from '../../support/errors.js';
import type { Wishes } from '../../table/draft/roles.js';
import { PLAIN_NUMBER } from '../../table/write.js';
import {
  tableOptions,
  withJsonFlag,
  withPath,
  withTableFlags,
  type JsonFlag,
  type TableFlags,
} from '../flags.js';
import { note, printJson } from '../print.js';

interface InitArguments extends TableFlags, JsonFlag {
  runs: string;
  minimize?: string;
  maximize?: string;
  constraint?: string[];
  parameter?: string[];
  ignore?: string[];
}

/** Limits such as `cure >= 0.96`. Two on one name make a band. */
function parseLimits(texts: readonly string[]): Wishes['constraints'] {
  const limits = new Map<string, Wishes['constraints'][number]>();
  for (const text of texts) {
    const [, given = '', sign = '', number = ''] = /^(.+)(>=?|<=?|≥|≤)([^<>]*)$/s.exec(text) ?? [];
    if (!PLAIN_NUMBER.test(number.trim())) {
      throw new CorboError(
        'option',
        `--constraint is ${JSON.stringify(text)}. Write it as "cure >= 0.96" or "stress <= 250", with the quotes.`,
      );
    }
    const name = given.trim();
    limits.set(name, { name, ...limits.get(name), [/[>≥]/.test(sign) ? 'min' : 'max']: Number(number) });
  }
  return [...limits.values()];
}

const one = { type: 'string', requiresArg: true } as const;
const many = { ...one, array: true, nargs: 1 } as const;

export const initCommand: CommandModule<object, InitArguments> = {
  command: 'init <runs>',
  describe: 'Draft a problem file from a table of past runs',
  builder: (yargs) =>
    withJsonFlag(
      withTableFlags(withPath(yargs, 'runs', 'Past runs, in CSV, TSV, xlsx or JSON; - is standard input')),
    )
      .option('minimize', { ...one, describe: 'The column to make small', conflicts: 'maximize' })
      .option('maximize', { ...one, describe: 'The column to make large' })
      .option('constraint', { ...many, describe: 'A limit on a column, such as "cure >= 0.96"; repeatable' })
      .option('parameter', {
        ...many,
        describe: 'A column that you set; repeatable',
        defaultDescription: 'guessed',
      })
      .option('ignore', { ...many, describe: 'A column to leave out; repeatable' })
      .example('$0 init runs.csv > problem.yaml', 'Guess the roles, then edit')
      .example('$0 init runs.xlsx --maximize yield --constraint "cost <= 40"', 'Name them'),

  async handler(argv) {
    const { minimize, maximize, constraint = [], parameter: parameters = [], ignore = [] } = argv;
    const wishes = { minimize, maximize, constraints: parseLimits(constraint), parameters, ignore };
    const { draftProblem } = await import('../../table/draft/draft.js');
    const { yaml, problem, roles } = await draftProblem(argv.runs, wishes, tableOptions(argv));
    if (argv.json) printJson(problem);
    else process.stdout.write(yaml);

    const { goal, column, guessed } = roles.objective;
    const quoted = (columns: { name: string }[]): string =>
      columns.map(({ name }) => JSON.stringify(name)).join(', ');
    if (guessed) note(`Guessed: ${goal} ${quoted([column])}. Give --minimize or --maximize to choose.`);
    if (parameters.length === 0)
      note(`Guessed: you set ${quoted(roles.parameters)}. Give --parameter to choose.`);
    if (roles.otherOutputs.length > 0) {
      note(`Taken as results with no limit: ${quoted(roles.otherOutputs)}. Give --constraint to limit one.`);
    }
  },
};
