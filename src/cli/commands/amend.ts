import type { CommandModule } from 'yargs';
import { withJsonFlag, withPath, type JsonFlag } from '../flags.js';
import { note, printJson } from '../print.js';
import { openStudy, withStudyFlag, type StudyFlag } from '../study-flags.js';

interface Flags extends StudyFlag, JsonFlag {
  problem: string;
  was?: string[];
}

export const amendCommand: CommandModule<object, Flags> = {
  command: 'amend <problem>',
  describe: 'Go on with a study under a changed problem',
  builder: (yargs) =>
    withPath(withJsonFlag(withStudyFlag(yargs)), 'problem', 'The changed problem, in YAML or JSON')
      .option('was', {
        type: 'string',
        array: true,
        requiresArg: true,
        describe: 'name=value: what a new parameter was in the earlier trials',
      })
      .example('$0 amend problem.yaml --study oven.jsonl', 'After changing a bound or a limit')
      .example('$0 amend problem.yaml --study oven.jsonl --was pressure=6', 'After adding a parameter'),
  async handler(argv) {
    const { readProblemFile } = await import('../../node/problem-file.js');
    const { amendStudy } = await import('../../study/amending.js');
    const { parseTypedSettings } = await import('../typed-values.js');
    const problem = readProblemFile(argv.problem, note);
    const was = parseTypedSettings(argv.was ?? [], problem);
    const amendment = amendStudy(await openStudy(argv), problem, was);
    if (argv.json) printJson(amendment);
    const { changes, notes } = amendment;
    if (changes.length === 0) return note(`${argv.study} has this problem already. Nothing was recorded.`);
    note([`Amended ${argv.study}:`, ...changes.map((change) => `  ${change}`), ...notes].join('\n'));
  },
};
