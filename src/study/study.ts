import { parseProblem } from '../problem/problem.js';
import type { OutputValues, ParameterValues, Problem } from '../problem/types.js';
import type { Model } from '../api/model.js';
import { wholeNumber } from '../search/options.js';
import type { Prediction } from '../api/types.js';
import { CorboError, messageOf } from '../support/errors.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import { askTrials } from './asking.js';
import { fitStudy, recommendation } from './modelling.js';
import { failure, toCorrectedOutcome, toOutcome } from './outcome.js';
import { addPastRuns } from './past-runs.js';
import { Store } from './store.js';
import { recordResult, type Telling } from './telling.js';
import type { BestTrial, StudyOptions, Trial } from './types.js';

/**
 * The loop of asking for a trial and telling its result, for when you run the evaluations yourself.
 *
 * ```ts
 * const study = new Study(problem, { file: 'oven.jsonl' });
 * const trial = await study.ask();
 * await study.tell(trial, await measure(trial.parameters));
 * ```
 */
export class Study<const P extends Problem = Problem> {
  private readonly store: Store;

  constructor(problem: P, options: StudyOptions = {}) {
    this.store = new Store(parseProblem(problem), options);
  }

  /** Opens an existing study with the problem that its file holds. */
  static open(file: string, options: Omit<StudyOptions, 'file'> = {}): Study {
    return new Study(new Store(undefined, { file }).refresh().problem.source, { ...options, file });
  }

  get problem(): P {
    return structuredClone(this.store.refresh().problem.source) as P;
  }

  /** All trials in order, with those of other processes that share the file. */
  get trials(): Trial<P>[] {
    return [...this.store.refresh().trials] as Trial<P>[];
  }

  /** The best feasible trial, or undefined. */
  get best(): BestTrial<P> | undefined {
    return this.store.refresh().best as BestTrial<P> | undefined;
  }

  /** The next trial. It keeps away from pending ones. Rejects with the code `exhausted` if no point is left. */
  ask(): Promise<Trial<P>>;
  /** Several trials to run side by side: fewer than `count` if the space runs out. */
  ask(count: number): Promise<Trial<P>[]>;
  ask(count?: number): Promise<Trial<P> | Trial<P>[]> {
    try {
      checkLimit(wholeNumber('count', count ?? 1, 1), LIMITS.batch, 'trials asked at once', 'Ask for fewer.');
      const asked = askTrials(this.store, count ?? 1) as Trial<P>[] | Promise<Trial<P>[]>;
      if (count !== undefined) return Promise.resolve(asked);
      if (asked instanceof Promise) return asked.then(([trial]) => trial);
      // The promise carries the trial's fields, so that a script that forgets `await` still works.
      return Object.assign(Promise.resolve(asked[0]), asked[0]);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /**
   * Records what a trial measured. NaN or an infinity makes it a failed trial; a missing output does not.
   * `parameters` are those in truth used, where they differ from the ones asked.
   */
  async tell(
    trial: Trial<P> | number,
    outputs: OutputValues<P> | number,
    parameters?: Partial<ParameterValues<P>>,
  ): Promise<Trial<P>> {
    return this.record(trial, {
      event: 'tell',
      outcome: (asked, ledger) => toOutcome(outputs, asked, ledger),
      parameters,
    });
  }

  /** Records that a trial gave no result. The search learns to avoid where trials fail. */
  async fail(trial: Trial<P> | number, reason: string | Error = ''): Promise<Trial<P>> {
    return this.record(trial, { event: 'tell', outcome: () => failure(messageOf(reason)) });
  }

  /** Changes the named values of a finished trial, and keeps the others. `null` removes an output. */
  async correct(
    trial: Trial<P> | number,
    outputs: OutputValues<P>,
    parameters?: Partial<ParameterValues<P>>,
  ): Promise<Trial<P>> {
    return this.record(trial, {
      event: 'correct',
      outcome: (told, ledger) => toCorrectedOutcome(outputs, told, ledger),
      parameters,
    });
  }

  /**
   * Adds past runs, as rows such as `{ T1, deformation, cure }`, and returns the trials that this changed.
   * A run that the study already holds is passed over, and one at a pending trial's parameters is its result.
   */
  async add(runs: readonly object[]): Promise<Trial<P>[]> {
    return addPastRuns(this.store, runs) as Trial<P>[];
  }

  /** The model of the trials so far. It needs two finished ones. */
  async model(): Promise<Model<P>> {
    return fitStudy(this.store) as unknown as Model<P>;
  }

  /** The model's own optimum, which may lie between the trials. With noisy outputs, trust it over `best`. */
  async recommend(): Promise<Prediction<P> | undefined> {
    return recommendation(this.store) as Prediction<P> | undefined;
  }

  private record(trial: Trial<P> | number, telling: Omit<Telling, 'id'>): Trial<P> {
    const id = typeof trial === 'number' ? trial : trial?.id;
    if (id === undefined) {
      throw new CorboError(
        'study',
        'The first argument must be a trial from "await study.ask()", or its id.',
      );
    }
    return recordResult(this.store, { ...telling, id }) as Trial<P>;
  }
}
