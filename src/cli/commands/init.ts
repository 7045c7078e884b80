import type { CommandModule } from 'yargs';
import { CorboError } from '../../support/errors.js';
import type { Survey } from '../../table/draft/columns.js';
import type { Draft, Guess, Question } from '../../table/draft/draft.js';
import type { Wishes } from '../../table/draft/wishes.js';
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

/** A limit such as `cure >= 0.96`. */
function parseLimit(text: string): NonNullable<Wishes['constraints']>[number] {
  const [, name = '', sign = '', number = ''] = /^(.+)(>=?|<=?|≥|≤)([^<>]*)$/s.exec(text) ?? [];
  if (!PLAIN_NUMBER.test(number.trim())) {
    throw new CorboError(
      'option',
      `--constraint is ${JSON.stringify(text)}. Write it as "cure >= 0.96" or "stress <= 250", with the quotes.`,
    );
  }
  return { name: name.trim(), [/[>≥]/.test(sign) ? 'min' : 'max']: Number(number) };
}

function quoted(guesses: readonly Guess[]): string {
  return guesses.map(({ column }) => JSON.stringify(column.name)).join(', ');
}

/** Asks if someone is there to answer, and otherwise stops. */
async function answer({ results }: Question, survey: Survey, path: string): Promise<Wishes> {
  const names = quoted(results.map((column) => ({ column })));
  const doubt =
    results.length > 1
      ? `${survey.name} does not tell which result to improve, or which way. The results seem to be ${names}.`
      : `${survey.name} does not tell whether ${names}, which seems to be the result, should be high or low.`;
  if (path !== '-' && process.stdin.isTTY && process.stderr.isTTY) {
    note(doubt);
    const { askObjective } = await import('../questions.js');
    const wish = await askObjective(results, survey.columns, {
      input: process.stdin,
      output: process.stderr,
    });
    if (wish) return wish;
  }
  throw new CorboError('option', `${doubt} Give --maximize or --minimize with the name of the column.`);
}

/** The draft mostly goes to a file, so its guesses are also told here. */
function noteGuesses({ objective, parameters, otherResults, ranges, rules, leftOut }: Draft): void {
  if (objective.reason) {
    note(
      `Guessed: ${objective.goal} ${quoted([objective])}, as ${objective.reason}. ` +
        'Give --minimize or --maximize to choose.',
    );
  }
  if (parameters.some(({ reason }) => reason)) {
    note(`Guessed: you set ${quoted(parameters)}. Give --parameter to choose.`);
  }
  for (const guess of ranges) {
    note(`Guessed: ${quoted([guess])} lies between ${guess.range.join(' and ')}, as ${guess.reason}.`);
  }
  for (const { text, reason } of rules) note(`Guessed: the rule ${text}, as ${reason}.`);
  if (otherResults.length > 0) {
    note(`Taken as results with no limit: ${quoted(otherResults)}. Give --constraint to limit one.`);
  }
  for (const reason of new Set(leftOut.map((guess) => guess.reason))) {
    note(`Left out ${quoted(leftOut.filter((guess) => guess.reason === reason))}: ${reason}.`);
  }
  for (const guess of [objective, ...parameters, ...otherResults]) {
    if (guess.doubt) note(`Check ${quoted([guess])}: ${guess.doubt}.`);
  }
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
    let wishes: Wishes = { minimize, maximize, constraints: constraint.map(parseLimit), parameters, ignore };
    const { surveyTable } = await import('../../table/draft/survey.js');
    const { draftProblem } = await import('../../table/draft/draft.js');
    const { toProblem, toYaml } = await import('../../table/draft/render.js');
    const survey = await surveyTable(argv.runs, tableOptions(argv));
    let draft = draftProblem(survey, wishes);
    while (draft.kind === 'question') {
      wishes = { ...wishes, ...(await answer(draft, survey, argv.runs)) };
      draft = draftProblem(survey, wishes);
    }
    const problem = toProblem(draft);
    if (argv.json) printJson(problem);
    else process.stdout.write(toYaml(draft));
    noteGuesses(draft);
  },
};
