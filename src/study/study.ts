import { parseProblem } from '../problem/problem.js';
import type { OutputValues, ParameterValues, Problem } from '../problem/types.js';
import type { Model } from '../api/model.js';
import { wholeNumber } from '../search/options.js';
import type { Prediction } from '../api/types.js';
import { CorboError, messageOf } from '../support/errors.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import { amendStudy } from './amending.js';
import { askTrials, repeatTrial } from './asking.js';
import { doubtsOf } from './doubts.js';
import { fitIfEnough, fitStudy } from './modelling.js';
import { failure, toCorrectedOutcome, toOutcome } from './outcome.js';
import { addPastRuns } from './past-runs.js';
import { Store } from './store.js';
import { abandonTrials, recordResult, restoreTrials, type Telling } from './telling.js';
import type { AddOptions, Amendment, AmendOptions, BestTrial, Doubts, StudyOptions, Trial } from './types.js';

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

  /** Opens an existing study with the problem that its file holds, and follows any amendment. */
  static open(file: string, options: Omit<StudyOptions, 'file'> = {}): Study {
    const study = new Study(new Store(undefined, { file }).refresh().stated.source, { ...options, file });
    study.store.followProblem();
    return study as Study;
  }

  get problem(): P {
    return structuredClone(this.store.refresh().stated.source) as P;
  }

  /** All trials in order, with those of other processes that share the file. */
  get trials(): Trial<P>[] {
    return [...this.store.refresh().trials] as Trial<P>[];
  }

  /** The best feasible trial, or undefined. A past run may be the best though it lies outside the bounds. */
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

  /** Plans a replicate: a new trial at the settings of an earlier one. */
  async repeat(trial: Trial<P> | number): Promise<Trial<P>> {
    return repeatTrial(this.store, idOf(trial), 1)[0] as Trial<P>;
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

  /** Records that a trial's settings gave no result, so that the search avoids them. For a mishap, `abandon` it. */
  async fail(trial: Trial<P> | number, reason: string | Error = ''): Promise<Trial<P>> {
    return this.record(trial, { event: 'tell', outcome: () => failure(messageOf(reason)) });
  }

  /** Sets a trial aside, pending or finished. It keeps its values, but teaches nothing and costs nothing. */
  async abandon(trial: Trial<P> | number, reason: string | Error = ''): Promise<Trial<P>> {
    return abandonTrials(this.store, [idOf(trial)], messageOf(reason))[0] as Trial<P>;
  }

  /** Undoes `abandon`. */
  async restore(trial: Trial<P> | number): Promise<Trial<P>> {
    return restoreTrials(this.store, [idOf(trial)])[0] as Trial<P>;
  }

  /**
   * Changes the named values of a finished trial, and keeps the others. `null` removes an output.
   * An abandoned trial that is given an output counts again.
   */
  async correct(
    trial: Trial<P> | number,
    outputs: OutputValues<P>,
    parameters?: Partial<ParameterValues<P>>,
  ): Promise<Trial<P>> {
    return this.record(trial, {
      event: 'correct',
      outcome: (told, ledger) => toCorrectedOutcome(outputs, told, ledger),
      hasResult: Object.values(outputs ?? {}).some((value) => value !== undefined && value !== null),
      parameters,
    });
  }

  /**
   * Adds past runs, as rows such as `{ T1, deformation, cure }`, and returns the trials that this changed.
   * A run that the study already holds is passed over, and one at a pending trial's parameters is its result.
   */
  async add(runs: readonly object[], options: AddOptions = {}): Promise<Trial<P>[]> {
    return addPastRuns(this.store, runs, options) as Trial<P>[];
  }

  /** Goes on under a changed problem, with every trial. `study` is this one, with the types of that problem. */
  async amend<const Q extends Problem>(
    problem: Q,
    options: AmendOptions = {},
  ): Promise<Amendment & { study: Study<Q> }> {
    const amendment = amendStudy(this.store, parseProblem(problem), options.was);
    return { ...amendment, study: this as unknown as Study<Q> };
  }

  /** The model of the trials so far. It needs two finished ones. */
  async model(): Promise<Model<P>> {
    return fitStudy(this.store) as unknown as Model<P>;
  }

  /** The model's own optimum, which may lie between the trials. With noisy outputs, trust it over `best`. */
  async recommend(): Promise<Prediction<P> | undefined> {
    return fitIfEnough(this.store)?.recommend() as Prediction<P> | undefined;
  }

  /** The results and settings that look like mistakes. Look at them before you trust `best`. */
  async doubts(): Promise<Doubts> {
    const model = fitIfEnough(this.store);
    return doubtsOf(this.store.refresh(), model);
  }

  private record(trial: Trial<P> | number, telling: Omit<Telling, 'id'>): Trial<P> {
    return recordResult(this.store, { ...telling, id: idOf(trial) }) as Trial<P>;
  }
}

function idOf(trial: Pick<Trial, 'id'> | number): number {
  const id = typeof trial === 'number' ? trial : trial?.id;
  if (id !== undefined) return id;
  throw new CorboError('study', 'The first argument must be a trial from "await study.ask()", or its id.');
}
