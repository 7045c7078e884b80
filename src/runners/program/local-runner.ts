import { CorboError } from '../../support/errors.js';
import type { Evaluation, Runner, Task } from '../types.js';
import { earlierAttempt, prepareAttempt, SUPERVISOR, toEvaluation, type Simulation } from './attempt.js';
import { startGated } from './gated-child.js';
import { ProcessTree } from './process-tree.js';
import { TrialFolder } from '../../node/study/trial-folder.js';

async function evaluate(task: Task, simulation: Simulation): Promise<Evaluation | undefined> {
  const { trial, signal } = task;
  const folder = TrialFolder.of(simulation.study, trial.id);
  // A run may have ended after its driver's last write, and need not be repeated.
  const finished = (await earlierAttempt(folder, task)) && folder.read('result');
  if (finished) return toEvaluation(finished, folder, task);
  if (signal.aborted) return undefined;

  const { marker } = prepareAttempt(folder, task, simulation, 'local');
  const { identity, gate, ended } = await startGated(folder, process.execPath, [
    SUPERVISOR,
    folder.path,
    marker,
  ]);
  const release = (): void => void gate.end();
  signal.addEventListener('abort', release);
  if (signal.aborted) release();
  else gate.write('\n');
  const { stderr } = await ended;
  signal.removeEventListener('abort', release);

  const result = folder.read('result');
  if (result) return toEvaluation(result, folder, task);
  await new ProcessTree(marker, identity.started).stop();
  if (signal.aborted) return undefined;
  throw new CorboError(
    'evaluation',
    `Trial ${trial.id} was cut short: ${stderr || 'the process that watched over it was ended'}. ` +
      'It is still pending.',
  );
}

/** Evaluates trials by running a program on this machine. */
export function localRunner(simulation: Simulation): Runner {
  return {
    kind: 'local',
    command: simulation.program.command,
    evaluate: (task) => evaluate(task, simulation),
  };
}
