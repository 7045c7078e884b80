import type { Driver } from '../study/events.js';
import type { Trial } from '../study/types.js';

/** What came of an evaluation: values yet to be judged, or the reason why there are none. */
export type Evaluation =
  | {
      values: unknown;
      /** Forgets values that cannot be used, so that the next driver evaluates the trial again. */
      discard?: () => void;
    }
  | { reason: string; cause?: unknown };

export interface Task {
  trial: Trial;
  /** Names this evaluation. It stays the same when a later driver carries it on. */
  key: string;
  /** The driver is stopping, or the trial was abandoned. The evaluation should end, and return undefined unless it has its result. */
  signal: AbortSignal;
  /** Whether any trial has finished under this command, which shows that the command itself is sound. */
  proven: boolean;
}

/** A way to evaluate trials: a function, a program, a Slurm job. */
export interface Runner {
  readonly kind: Driver['runner'];
  readonly command?: string[];
  /** Throws only for a fault that is not the trial's. The campaign then stops, and the trial stays pending. */
  evaluate(task: Task): Promise<Evaluation | undefined>;
  /** Ends whatever an abandoned trial's evaluation left running, once that has returned. */
  cancel?(trial: number): Promise<void>;
  /** What the user should know of work that goes on after the driver has stopped. */
  farewell?(): string | undefined;
}
