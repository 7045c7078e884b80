import { constants } from 'node:os';
import type { CommandModule } from 'yargs';
import { passFailOutputs } from '../../runners/program/printed-values.js';
import type { Runner } from '../../runners/types.js';
import type { Store } from '../../study/store.js';
import { CorboError } from '../../support/errors.js';
import { note } from '../print.js';
import { progressBar } from '../progress.js';
import { openStudy } from '../study-flags.js';
import { sbatchOptions, withRunFlags, type RunFlags } from './run-flags.js';

async function makeRunner(argv: RunFlags, command: string[], store: Store): Promise<Runner> {
  const { prepareProgram } = await import('../../runners/program/program.js');
  const { problem, resultNames } = store.refresh();
  const options = sbatchOptions(argv);
  const { template: templates, cwd, timeout } = argv;
  const program = prepareProgram(
    { command, templates, cwd, timeout, elsewhere: options !== undefined, onNote: note },
    problem.parameters.map(({ name }) => name),
  );
  const simulation = {
    program,
    study: store.file!.path,
    outputs: resultNames,
    passFail: () => passFailOutputs(problem, store.refresh().observations),
  };
  if (!options) return (await import('../../runners/program/local-runner.js')).localRunner(simulation);
  const { SlurmRunner } = await import('../../runners/slurm/slurm-runner.js');
  return new SlurmRunner(simulation, options, note);
}

/** Aborts at Ctrl-C and similar signals. A second Ctrl-C ends the process at once; the supervisors still clean up. */
function interruption(): AbortSignal {
  const stop = new AbortController();
  const names: NodeJS.Signals[] = ['SIGINT', 'SIGTERM'];
  if (process.stdout.isTTY || process.stderr.isTTY) names.push('SIGHUP');
  // Node resets the SIGHUP that nohup ignores, but a campaign that writes to a file should outlive a logout.
  else process.on('SIGHUP', () => {});
  for (const name of names) {
    process.once(name, () => {
      process.exitCode = 128 + constants.signals[name];
      stop.abort();
    });
  }
  return stop.signal;
}

export const runCommand: CommandModule<object, RunFlags> = {
  command: 'run <problem> [command..]',
  describe: 'Drive a simulator, here or through Slurm',
  builder: (yargs) =>
    withRunFlags(yargs)
      .usage(
        '$0 run <problem> --study FILE --budget N -- COMMAND...\n\n' +
          "Runs COMMAND for each trial, in the trial's own folder. Parameters reach it as JSON on standard input, and " +
          'as {name} in its arguments. It prints its outputs as a last line of JSON, or as name=value lines. ' +
          'The same command resumes.',
      )
      .example('$0 run beam.yaml --study beam.jsonl --budget 40 -- python3 beam.py {width} {height}', '')
      .example(
        '$0 run beam.yaml --study beam.jsonl --budget 40 --template beam.inp --timeout 2h -- ./solve.sh',
        '',
      )
      .example(
        '$0 run beam.yaml --study beam.jsonl --budget 80 --parallel 8 --slurm --time 4:00:00 -- ./solve.sh',
        '',
      ),
  async handler(argv) {
    if (argv.command?.length) {
      throw new CorboError(
        'option',
        `Put "--" before the simulator's command: corbo run … -- ${argv.command.join(' ')}`,
      );
    }
    const { runCampaign } = await import('../../runners/campaign.js');
    const { closingNotes, narrator } = await import('../run-notes.js');
    const { showBest } = await import('../study-outlook.js');
    const { describeCounts } = await import('../trial-tables.js');
    const store = await openStudy(argv, argv.problem);
    const runner = await makeRunner(argv, ((argv['--'] ?? []) as unknown[]).map(String), store);
    if (store.refresh().trials.length > 0) note(`Resuming. ${describeCounts(store.refresh())}`);
    const withRemedy = (cause: string): CorboError =>
      new CorboError(
        'evaluation',
        `${cause}\nThe trials' logs are in ${argv.study}.trials. Fix the cause, and run the command again.`,
      );

    const bar = progressBar('Budget', argv.budget);
    const { onAsk, onTrial } = narrator(store, argv['stop-below']);
    const ending = await runCampaign(store, runner, {
      budget: argv.budget,
      stopBelow: argv['stop-below'],
      parallel: argv.parallel,
      maxFailures: argv['max-failures'],
      retryFailed: argv['retry-failed'],
      runPending: argv['run-pending'],
      signal: interruption(),
      onNote: note,
      onAsk,
      onTrial(trial, ledger) {
        onTrial(trial);
        bar.update(ledger.trials.reduce((sum, { state, cost }) => sum + (state === 'pending' ? 0 : cost), 0));
      },
    })
      .catch((error: unknown) => {
        throw error instanceof CorboError && error.code === 'evaluation' ? withRemedy(error.message) : error;
      })
      .finally(() => {
        bar.stop();
        const farewell = runner.farewell?.();
        if (farewell) note(farewell);
      });

    const ledger = store.refresh();
    const { stopReason, message, allFailed } = ending;
    if (stopReason === 'aborted') return note(`Stopped. ${describeCounts(ledger)} The same command resumes.`);
    if (allFailed) throw withRemedy(message);
    const doubts = showBest(store, { json: argv.json });
    note([`${message} ${describeCounts(ledger)}`, ...closingNotes(store, ending), ...doubts].join('\n'));
    if (ledger.trials.some((trial) => trial.state === 'pending' && !ledger.isForbidden(trial))) {
      note('The pending trials were asked by hand: tell their results, or run them with --run-pending.');
    }
  },
};
