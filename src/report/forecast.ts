import type { Choice, Point } from '../problem/types.js';
import type { SearchSpace } from '../problem/space.js';
import type { Model } from '../search/model.js';
import type { ModelSummary, OutputSummary, Prediction, Scores } from '../search/types.js';
import { NORMAL_975 } from '../search/summary.js';
import type { Output } from './runs.js';

type Warp = OutputSummary['warp'];

/** A prediction's median and its 95% interval. For a pass/fail output all three are the chance of a pass. */
export interface Range {
  readonly middle: number;
  readonly lower: number;
  readonly upper: number;
}

export const warped = (value: number, warp: Warp): number =>
  warp ? Math.asinh((value - warp.centre) / warp.scale) : value;

export const unwarped = (value: number, warp: Warp): number =>
  warp ? warp.centre + warp.scale * Math.sinh(value) : value;

/**
 * The range of a prediction from its mean and standard deviation. A warped one is skewed, so mean ± 2 sd
 * would mislead. For w ~ N(μ, σ²) and G = e^{σ²}, sinh w has the mean m = √G sinh μ and the variance
 * (G − 1)(G + 2m² + 1) / 2: a quadratic in G, which gives back μ and σ.
 */
export function rangeOf(mean: number, sd: number, warp: Warp): Range {
  let [mu, sigma] = [mean, sd];
  if (warp) {
    const m = (mean - warp.centre) / warp.scale;
    const twiceVariance = 2 * (sd / warp.scale) ** 2;
    const excess = twiceVariance / (1 + m * m + Math.hypot(1 + m * m, Math.sqrt(twiceVariance)));
    [mu, sigma] = [Math.asinh(m / Math.sqrt(1 + excess)), Math.sqrt(Math.log1p(excess))];
  }
  const at = (deviations: number): number => unwarped(mu + deviations * sigma, warp);
  return { middle: at(0), lower: at(-NORMAL_975), upper: at(NORMAL_975) };
}

/** What the model expects at a list of points. */
export interface Forecasts {
  readonly pFeasible: Float64Array;
  ranges(output: Output): Range[];
}

/** A model, asked in the report's terms. */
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

  private range(output: Output, mean: number, sd: number): Range {
    return output.isPassFail ? rangeOf(mean, 0, undefined) : rangeOf(mean, sd, this.fitOf(output)?.warp);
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
