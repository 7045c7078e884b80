import type { Choice, Point } from '../problem/types.js';
import type { SearchSpace } from '../problem/space.js';
import type { Model } from '../search/model.js';
import type { ModelSummary, OutputSummary, Prediction, Scores } from '../search/types.js';
import { NORMAL_975 } from '../search/summary.js';
import type { Range } from './displays/display.js';
import type { Output } from './outputs.js';

/** The map from an output's own scale to the one on which the model is Gaussian. */
export interface Transform {
  forward(value: number): number;
  /** How far `value` moves, on its own scale, for a `step` on the model's. */
  distance(value: number, step: number): number;
  /** A prediction's range, from its mean and standard deviation on the output's own scale. */
  range(mean: number, sd: number): Range;
}

export function transformOf(warp: OutputSummary['warp']): Transform {
  const normalRange = (mu: number, sigma: number, inverse = (value: number): number => value): Range => ({
    middle: inverse(mu),
    lower: inverse(mu - NORMAL_975 * sigma),
    upper: inverse(mu + NORMAL_975 * sigma),
  });
  if (!warp) return { forward: (value) => value, distance: (_, step) => Math.abs(step), range: normalRange };
  const { centre, scale } = warp;
  const forward = (value: number): number => Math.asinh((value - centre) / scale);
  const inverse = (value: number): number => centre + scale * Math.sinh(value);
  return {
    forward,
    distance: (value, step) => Math.abs(inverse(forward(value) + step) - value),
    // A warped prediction is skewed, so mean ± 2 sd would mislead. For w ~ N(μ, σ²) and G = e^{σ²}, sinh w has the
    // mean m = √G sinh μ and the variance (G − 1)(G + 2m² + 1) / 2: a quadratic in G, which gives back μ and σ.
    range(mean, sd) {
      const m = (mean - centre) / scale;
      const twiceVariance = 2 * (sd / scale) ** 2;
      const excess = twiceVariance / (1 + m * m + Math.hypot(1 + m * m, Math.sqrt(twiceVariance)));
      return normalRange(Math.asinh(m / Math.sqrt(1 + excess)), Math.sqrt(Math.log1p(excess)), inverse);
    },
  };
}

/** What the model expects at a list of points. */
export interface Forecasts {
  readonly pFeasible: Float64Array;
  ranges(output: Output): Range[];
}

/** A model's predictions at points, as the ranges that the report shows. */
export class Forecaster {
  readonly summary: ModelSummary;

  constructor(
    private readonly model: Model,
    private readonly space: SearchSpace,
  ) {
    this.summary = model.summary();
  }

  /** Undefined for an output that no run has measured. */
  fitOf({ name }: Output): OutputSummary | undefined {
    return Object.hasOwn(this.summary.outputs, name) ? this.summary.outputs[name] : undefined;
  }

  transformOf(output: Output): Transform {
    return transformOf(this.fitOf(output)?.warp);
  }

  private range(output: Output, mean: number, sd: number): Range {
    return output.display.range(this.transformOf(output).range(mean, sd));
  }

  private score(points: readonly Point[]): Promise<Scores> {
    const rows = points.map((point) => this.space.toValues(point));
    const column = (name: string): [string, Choice[]] => [name, rows.map((row) => row[name])];
    return this.model.score(Object.fromEntries(this.space.parameters.map(({ name }) => column(name))));
  }

  async predict(point: Point): Promise<Prediction> {
    const { mean, sd, pFeasible, logEci } = await this.score([point]);
    const first = (columns: Scores['mean']): Prediction['mean'] =>
      Object.fromEntries(Object.entries(columns).map(([name, [value]]) => [name, value]));
    return {
      parameters: this.space.toValues(point),
      mean: first(mean),
      sd: first(sd),
      pFeasible: pFeasible[0],
      logEci: logEci[0],
    } as Prediction;
  }

  /** The range of one output in a prediction. */
  rangeIn({ mean, sd }: Prediction, output: Output): Range {
    return this.range(output, mean[output.name], sd[output.name]);
  }

  async at(points: readonly Point[]): Promise<Forecasts> {
    const scores = await this.score(points);
    return {
      pFeasible: scores.pFeasible,
      ranges: (output) =>
        Array.from(scores.mean[output.name], (mean, row) =>
          this.range(output, mean, scores.sd[output.name][row]),
        ),
    };
  }
}
