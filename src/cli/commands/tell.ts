import type { CommandModule } from 'yargs';
import type { Ledger } from '../../study/ledger.js';
import { CorboError } from '../../support/errors.js';
import { withJsonFlag, type JsonFlag } from '../flags.js';
import { note } from '../print.js';
import { openStudy, withStudyFlag, type StudyFlag } from '../study-flags.js';
import { describeTrial, printTrials } from '../trial-tables.js';

interface Flags extends StudyFlag, JsonFlag {
  trial?: string;
  values?: string[];
  failed?: string;
  correct?: boolean;
}

/** The number may be left out when there is no doubt which trial is meant. */
function onlyPending({ trials }: Ledger, correct: boolean): number {
  const pending = trials.filter(({ state }) => state === 'pending').map(({ id }) => id);
  if (pending.length === 1 && !correct) return pending[0];
  const choice = correct
    ? ''
    : pending.length > 0
      ? ` These are pending: ${pending.join(', ')}.`
      : ' None is pending.';
  throw new CorboError('option', `Give the trial's number before its values.${choice}`);
}

export const tellCommand: CommandModule<object, Flags> = {
  command: 'tell [trial] [values..]',
  describe: "Record a trial's result",
  builder: (yargs) =>
    withJsonFlag(withStudyFlag(yargs))
      .positional('trial', { type: 'string', describe: 'Its number. Optional when only one is pending' })
      .positional('values', {
        type: 'string',
        array: true,
        describe: 'name=value for each output, and for any parameter that was not as asked',
      })
      .option('failed', {
        type: 'string',
        requiresArg: true,
        describe: 'The trial gave no result, for this reason',
      })
      .option('correct', { type: 'boolean', describe: 'Change a finished trial. Values not named are kept' })
      .example('$0 tell --study oven.jsonl 3 deformation=1.2 cure=0.97', 'Record a result')
      .example('$0 tell --study oven.jsonl 4 --failed "the bag leaked"', 'Record a failure')
      .example('$0 tell --study oven.jsonl 3 --correct cure=0.79', 'Fix a typing mistake'),
  async handler(argv) {
    const { failure, toCorrectedOutcome, toOutcome } = await import('../../study/outcome.js');
    const { recordResult } = await import('../../study/telling.js');
    const { parseTypedValues } = await import('../typed-values.js');
    const store = await openStudy(argv);
    const { failed, correct = false } = argv;
    const words = [
      ...(argv.trial === undefined ? [] : [argv.trial]),
      ...(argv.values ?? []),
      ...((argv['--'] ?? []) as string[]),
    ];
    const id = /^\d+$/.test(words[0]) ? Number(words.shift()) : onlyPending(store.refresh(), correct);
    const { outputs, parameters } = parseTypedValues(words, store.refresh());
    if (failed === undefined && Object.keys(correct ? { ...outputs, ...parameters } : outputs).length === 0) {
      const example = store
        .refresh()
        .outputNames.map((name) => `${name}=…`)
        .join(' ');
      throw new CorboError('option', `Give the result as ${example}, or use --failed REASON.`);
    }

    const trial = recordResult(store, {
      event: correct ? 'correct' : 'tell',
      id,
      parameters,
      outcome(before, ledger) {
        if (failed !== undefined) return failure(failed, toOutcome(outputs, before, ledger).outputs);
        return (correct ? toCorrectedOutcome : toOutcome)(outputs, before, ledger);
      },
    });
    if (argv.json) printTrials(store.refresh(), [trial], { json: true });
    note(describeTrial(trial, store.refresh()));
  },
};
