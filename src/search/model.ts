import { standingOf, type Standing } from '../acquisition/incumbent.js';
import type { OutputName, Problem } from '../problem/types.js';
import { checkBatchSize, nextRuns } from './batch.js';
import { withBackend, type Fitted } from './fitted.js';
import { withGraph } from './graph.js';
import { outputsToMeasure } from './propose.js';
import { recommendedPoint } from './recommend.js';
import { predictAt, scoreCandidates } from './scoring.js';
import { crossValidate, summarise } from './summary.js';
import type {
  Candidates,
  Graph,
  LeaveOneOut,
  ModelSummary,
  Prediction,
  Scores,
  Suggestion,
} from './types.js';

/** A model fitted to some runs, made by `fit`. It holds no tensor, so there is nothing to dispose of. */
export class Model<P extends Problem = Problem> {
  readonly #fitted: Fitted;
  readonly #standing: Standing;

  /** @internal */
  constructor(fitted: Fitted) {
    this.#fitted = fitted;
    this.#standing = withBackend(fitted, () => standingOf(fitted.surrogate));
  }

  /** Columns in, columns out. Candidates are scored a chunk at a time, so millions take little memory. */
  async score(candidates: Candidates<P>): Promise<Scores<P>> {
    return scoreCandidates(this.#fitted, this.#standing.incumbent, candidates) as Scores<P>;
  }

  /** The next experiments; fewer than `count` when the space is used up. */
  suggest(
    count = 1,
    options: { onProgress?: (stage: string, fraction: number) => void } = {},
  ): Required<Suggestion<P>>[] {
    checkBatchSize(count);
    const runs = nextRuns(this.#fitted, count, options.onProgress);
    const predictions = predictAt(
      this.#fitted,
      this.#standing.incumbent,
      runs.map(({ point }) => point),
    );
    return predictions.map((prediction, index) => ({
      parameters: prediction.parameters,
      measure: outputsToMeasure(this.#fitted.surrogate.problem, runs[index]),
      prediction,
    })) as Required<Suggestion<P>>[];
  }

  /**
   * The model's own optimum, which need not be a run: the best predicted objective among settings that
   * meet the limits with a chance of about 95%, or failing that 50%. Undefined when there is none.
   */
  recommend(): Prediction<P> | undefined {
    const point = recommendedPoint(this.#fitted, this.#standing);
    return point && (predictAt(this.#fitted, this.#standing.incumbent, [point])[0] as Prediction<P>);
  }

  summary(): ModelSummary {
    return summarise(this.#fitted, this.#standing.incumbent !== undefined);
  }

  /** How well each run is predicted from the others. An output with fewer than two values is absent. */
  leaveOneOut(): Record<OutputName<P>, LeaveOneOut> {
    return crossValidate(this.#fitted);
  }

  /**
   * Inside the callback, TensorFlow.js runs on the model's float64 backend. Afterwards all is as it was.
   *
   * @example
   * const slope = model.graph((g) => g.read(tf.grad((x) => tf.sum(g.logEci(x)))(g.tensor([[150, 8]]))));
   */
  graph<T>(use: (g: Graph) => T): T {
    return withGraph(this.#fitted, this.#standing.incumbent, use);
  }
}
