import type { Choice, Point } from '../problem/types.js';
import type { SearchSpace } from '../problem/space.js';
import type { Model } from '../api/model.js';
import type { ModelSummary, OutputSummary, Prediction, Scores } from '../api/types.js';
import type { Forecast } from '../api/scoring.js';
import type { Range } from './displays/display.js';
import type { Output } from './outputs.js';

function rangesOf({ display }: Output, { predicted, lower, upper }: Forecast): Range[] {
  return predicted.map((middle, row) => display.range({ middle, lower: lower[row], upper: upper[row] }));
}

/** What the model expects at a list of points. */
export interface Forecasts {
  readonly pFeasible: Float64Array;
  ranges(output: Output): Range[];
  /** The medians on the model's own scale. */
  latent(output: Output): number[];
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

  private score(points: readonly Point[]): Promise<Scores> {
    const rows = points.map((point) => this.space.toValues(point));
    const column = (name: string): [string, Choice[]] => [name, rows.map((row) => row[name])];
    return this.model.score(Object.fromEntries(this.space.parameters.map(({ name }) => column(name))));
  }

  predict(point: Point): Prediction {
    return this.model.predictAt([point])[0];
  }

  /** The range of one output in a prediction. */
  rangeIn({ parameters }: Prediction, output: Output): Range {
    return rangesOf(output, this.model.forecastAt([this.space.toPoint(parameters, '')])[output.name])[0];
  }

  async at(points: readonly Point[]): Promise<Forecasts> {
    const [{ pFeasible }, forecasts] = [await this.score(points), this.model.forecastAt(points)];
    return {
      pFeasible,
      ranges: (output) => rangesOf(output, forecasts[output.name]),
      latent: ({ name }) => forecasts[name].latent,
    };
  }
}
