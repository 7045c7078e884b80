import type { Goal } from '../acquisition/goals/goal.js';
import { goalOf } from '../acquisition/goals/goals.js';
import { fantasise } from '../model/fantasy.js';
import { withTiesMet } from '../model/predictors/polynomial.js';
import type { OutputName, Point, Problem } from '../problem/types.js';
import { searchBackend, type Fitted } from '../search/fitted.js';
import { nextRuns } from '../search/next-run.js';
import { checkBatchSize } from '../search/options.js';
import { recommendedPoint } from '../search/recommend.js';
import { withGraph } from './graph.js';
import { forecastAt, predictAt, scoreCandidates, type Forecast, type Outlook } from './scoring.js';
import { crossValidate, summarise } from './summary.js';
import { findSuspects } from './suspects.js';
import type {
  Candidates,
  Graph,
  LeaveOneOut,
  ModelSummary,
  Prediction,
  Scores,
  Suggestion,
  Suspect,
} from './types.js';

/** A model fitted to some runs, made by `fit`. It holds no tensor, so there is nothing to dispose of. */
export class Model<P extends Problem = Problem> {
  readonly #fitted: Fitted;
  /** The same, for settings that are given and not searched for. */
  readonly #judge: Fitted;
  /** By the finished runs alone. */
  readonly #goal: Goal;
  readonly #placeOf: (run: number) => number;
  #outlook?: Outlook;

  /** @internal `places` gives each run's index among the user's, where abandoned ones were left out. */
  constructor(fitted: Fitted, places?: readonly number[]) {
    this.#placeOf = (run) => places?.[run] ?? run;
    this.#fitted = fitted;
    this.#judge = { ...fitted, surrogate: withTiesMet(fitted.surrogate) };
    this.#goal = searchBackend(fitted).run(() => goalOf(fitted.surrogate, fitted.settings.acquisition));
  }

  /** @internal */
  private get outlook(): Outlook {
    return (this.#outlook ??= searchBackend(this.#fitted).run(() => {
      // While no run is feasible the score is log P(feasible), which a pending run does not change.
      const surrogate =
        this.#goal.aim === 'feasibility' ? this.#judge.surrogate : fantasise(this.#judge.surrogate);
      const isSame = surrogate === this.#fitted.surrogate;
      return { surrogate, goal: isSame ? this.#goal : goalOf(surrogate, this.#fitted.settings.acquisition) };
    }));
  }

  /** @internal What `logEci` measures. */
  get aim(): Goal['aim'] {
    return this.outlook.goal.aim;
  }

  /** Columns in, columns out. Candidates are scored a chunk at a time, so millions take little memory. */
  async score(candidates: Candidates<P>): Promise<Scores<P>> {
    return scoreCandidates(this.#judge, this.outlook, candidates) as Scores<P>;
  }

  /** The next experiments; fewer than `count` when the space is used up. */
  suggest(
    count = 1,
    options: { onProgress?: (stage: string, fraction: number) => void } = {},
  ): Required<Suggestion<P>>[] {
    checkBatchSize(count);
    const runs = nextRuns(this.#fitted, count, options.onProgress);
    const predictions = this.predictAt(runs.map(({ point }) => point));
    return predictions.map((prediction, index) => ({
      parameters: prediction.parameters,
      measure: runs[index].measure,
      prediction,
    })) as Required<Suggestion<P>>[];
  }

  /**
   * The model's own optimum, which need not be a run: the best predicted objective among settings that
   * meet the limits with a chance of about 95%, or failing that 50%. Undefined when there is none.
   */
  recommend(): Prediction<P> | undefined {
    const point = recommendedPoint(this.#fitted, this.#goal);
    return point && this.predictAt([point])[0];
  }

  /** @internal By output, the median and 95% interval of the true value at each point. */
  forecastAt(points: readonly Point[]): Record<string, Forecast> {
    return forecastAt(this.#fitted, points);
  }

  /** @internal */
  predictAt(points: Point[]): Prediction<P>[] {
    return predictAt(this.#judge, this.outlook, points) as Prediction<P>[];
  }

  /** Values that look like mistakes: a slipped decimal point, a code such as −999, a result far from its prediction. */
  suspects(): Suspect[] {
    const suspects = searchBackend(this.#fitted).run(() => findSuspects(this.#fitted));
    return suspects.map((suspect) => ({ ...suspect, run: this.#placeOf(suspect.run) }));
  }

  summary(): ModelSummary {
    return summarise(this.#fitted, this.#goal.incumbents.length > 0, this.#placeOf);
  }

  /** How well each run is predicted from the others. An output with fewer than two values is absent. */
  leaveOneOut(): Record<OutputName<P>, LeaveOneOut> {
    return crossValidate(this.#fitted, this.#placeOf);
  }

  /**
   * Inside the callback, TensorFlow.js runs on the model's float64 backend. Afterwards all is as it was.
   *
   * @example
   * const slope = model.graph((g) => g.read(tf.grad((x) => tf.sum(g.logEci(x)))(g.tensor([[150, 8]]))));
   */
  graph<T>(use: (g: Graph) => T): T {
    return withGraph(this.#judge, this.outlook, use);
  }
}
