import { axisOf } from '../../problem/axis.js';
import type { Mark, Plotter } from '../../support/svg.js';
import { clamp, indexes, nearestRankQuantile } from '../../support/vectors.js';
import type { Surface, Sweep } from '../effects.js';
import type { Findings } from '../findings.js';
import { digitsFor, number, percent } from '../format.js';
import { markup, Markup } from '../markup.js';
import type { Point } from '../../problem/types.js';
import { jitterOf, type Run } from '../runs.js';
import { CHANCE_SHADES, CHANCE_STEPS, COLOURS, OBJECTIVE_SHADES } from './colours.js';
import { drawChart } from './frame.js';
import { ramp, type Drawing, type Key } from './legend.js';
import { parameterScale, type ParameterScale } from './parameter-scale.js';
import { runMarks } from './run-marks.js';
import { roundSteps } from '../scales.js';

type Field = (x: number, y: number) => number;

const HATCH = `<defs><pattern id="hatch" width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="7" height="7" fill="white" fill-opacity="0.45"/><path d="M1,0V7" stroke="${COLOURS.limit}" stroke-opacity="0.45"/></pattern></defs>`;

/** Turns a place on an axis into an index of the sweep's points. It is fractional unless the sweep is discrete. */
function positionIn(sweep: Sweep, scale: ParameterScale): (place: number) => number {
  const places = sweep.coordinates.map(scale.place);
  return (place) => {
    const below = clamp(
      places.findLastIndex((each) => each <= place),
      0,
      places.length - 2,
    );
    const position = below + clamp((place - places[below]) / (places[below + 1] - places[below]), 0, 1);
    return sweep.isDiscrete ? Math.round(position) : position;
  };
}

function coordinateIn(sweep: Sweep, scale: ParameterScale): (place: number) => number {
  const [axis, position] = [axisOf(sweep.parameter), positionIn(sweep, scale)];
  return (place) => (sweep.isDiscrete ? sweep.coordinates[position(place)] : axis.toCoordinate(place));
}

/** The values at which the shade changes: round numbers, or quantiles if the values are strongly skewed. */
function shadeSteps(values: readonly number[]): number[] {
  const sorted = values.toSorted((a, b) => a - b);
  const [low, middle, high] = [0.01, 0.5, 0.99].map((share) => nearestRankQuantile(sorted, share));
  if (!(high - low > 1e-9 * Math.abs(high))) return [];
  const count = OBJECTIVE_SHADES.length - 1;
  if (Math.abs((middle - low) / (high - low) - 0.5) < 0.35) {
    const steps = [count + 2, count, count - 2].map((about) => roundSteps(low, high, about));
    return steps.find(({ length }) => length <= count)!;
  }
  const steps = indexes(count).map((step) => nearestRankQuantile(sorted, (step + 1) / (count + 1)));
  return [
    ...new Set(
      steps.map((step) =>
        Number(step.toPrecision(digitsFor(step, Math.min(middle - low, high - middle), 2))),
      ),
    ),
  ];
}

/** Draws fields over two parameters, with the runs on top. */
export class MapPainter {
  private readonly x: ParameterScale;
  private readonly y: ParameterScale;
  private readonly pixelSize: number;
  private readonly extent: { x1: number; x2: number; y1: number; y2: number };

  constructor(
    private readonly plotter: Plotter,
    private readonly findings: Findings,
    private readonly surface: Surface,
    private readonly anchor: Run,
  ) {
    [this.x, this.y] = [parameterScale(surface.x), parameterScale(surface.y)];
    const [[x1, x2], [y1, y2]] = [this.x.domain, this.y.domain];
    this.extent = { x1, x2, y1, y2 };
    this.pixelSize = surface.x.isDiscrete || surface.y.isDiscrete ? 2 : 4;
  }

  /** Bilinear interpolation of values on the surface's grid. */
  private field(values: ArrayLike<number>): Field {
    const { surface } = this;
    const [across, up] = [positionIn(surface.x, this.x), positionIn(surface.y, this.y)];
    const width = surface.x.coordinates.length;
    const between = (position: number, at: (index: number) => number): number =>
      at(Math.floor(position)) + (position % 1) * (at(Math.ceil(position)) - at(Math.floor(position)));
    return (x, y) => {
      const column = across(x);
      return between(up(y), (row) => between(column, (index) => values[row * width + index]));
    };
  }

  /** The region where a field is above one half. */
  private region(value: Field, style: object, pixelSize = this.pixelSize): Mark {
    return this.plotter.Plot.contour({ ...this.extent, value, thresholds: [0.5], pixelSize, ...style });
  }

  /** Where the rules forbid, if anywhere. */
  private ruledOut(): Mark | undefined {
    const { surface, anchor } = this;
    const { space } = this.findings.problem;
    const style = { fill: COLOURS.ruledOut, stroke: 'none' };
    if (surface.meetsRules.every(Boolean)) return undefined;
    // Solving the equality rules at every pixel would be slow, so the region is interpolated from the grid.
    if (space.hasEqualities)
      return this.region(this.field(surface.meetsRules.map((isMet) => Number(!isMet))), style);
    const [across, up] = [coordinateIn(surface.x, this.x), coordinateIn(surface.y, this.y)];
    const pointAt = (x: number, y: number): Point =>
      anchor.point.with(surface.x.index, across(x)).with(surface.y.index, up(y));
    return this.region((x, y) => Number(space.brokenRule(pointAt(x, y)) !== undefined), style, 2);
  }

  /** Above one half where some output is predicted to miss its limit. Unlike a chance, it interpolates smoothly. */
  private misses(): number[] {
    const { forecasts, meetsRules } = this.surface;
    const margins = this.findings.outputs.flatMap((output) => {
      const { limit, display } = output;
      if (!limit || output.sorted.length === 0) return [];
      return [forecasts.ranges(output).map((range) => display.predictedMargin(limit, range))];
    });
    return meetsRules.map((_, row) => 0.5 - Math.min(...margins.map((each) => each[row])));
  }

  private draw(
    what: string,
    values: ArrayLike<number>,
    steps: readonly number[],
    shades: readonly string[],
    overlay?: Mark,
  ): Drawing {
    const { plotter, surface, x, y, anchor } = this;
    const place = (run: Run, sweep: Sweep, scale: ParameterScale): number =>
      scale.place(run.point[sweep.index]) +
      (sweep.parameter.kind === 'choice' && run !== anchor ? jitterOf(run, sweep.index) : 0);
    const dots = this.findings.runs.map((run) => ({
      run,
      x: place(run, surface.x, x),
      y: place(run, surface.y, y),
    }));
    const { marks, keys } = runMarks(plotter, dots, { x, y }, anchor);
    const ruledOut = this.ruledOut();
    const bands = {
      ...this.extent,
      value: this.field(values),
      thresholds: [...steps],
      fill: 'value',
      pixelSize: this.pixelSize,
    };
    const chart = drawChart(plotter, {
      description: `A map of ${what} over ${surface.x.parameter.name} and ${surface.y.parameter.name}`,
      size: 'square',
      x,
      y,
      hasGrid: false,
      color: steps.length > 0 ? { type: 'threshold', domain: steps, range: shades } : undefined,
      background: [
        plotter.Plot.frame({ fill: shades[0] }),
        steps.length > 0 ? plotter.Plot.contour(bands) : null,
        overlay,
        ruledOut,
      ],
      marks,
    });
    return { chart, keys: [...keys, ...(ruledOut ? ['ruledOut' as const] : [])] };
  }

  /** The predicted objective, darker where it is better, and hatched where a limit is likely missed. */
  objective(): Drawing {
    const { objective, problem } = this.findings;
    const misses = this.misses();
    const values = this.surface.forecasts.ranges(objective).map(({ middle }) => middle);
    const steps = shadeSteps(values.filter((_, row) => this.surface.meetsRules[row]));
    const rising = indexes(steps.length + 1).map(
      (step) => OBJECTIVE_SHADES[Math.round((step * (OBJECTIVE_SHADES.length - 1)) / (steps.length || 1))],
    );
    const shades = problem.objective.sign > 0 ? rising.toReversed() : rising;
    const style = { fill: 'url(#hatch)', stroke: COLOURS.limit, strokeWidth: 1.3 };
    const hatch = misses.some((miss) => miss > 0.5) ? this.region(this.field(misses), style) : undefined;
    const { chart, keys } = this.draw(`predicted ${objective.name}`, values, steps, shades, hatch);
    const hatched = new Markup(chart.text.replace(/<\/svg>$/, `${HATCH}</svg>`));
    const scale =
      steps.length > 0 &&
      ramp(
        shades,
        steps.map((step) => number(step, 12)),
      );
    return { chart: markup`${hatched}${scale}`, keys: [...keys, ...(hatch ? (['unlikely'] as Key[]) : [])] };
  }

  /** The chance of meeting every limit. */
  chance(): Drawing {
    const { chart, keys } = this.draw(
      'the chance of meeting the limits',
      this.surface.forecasts.pFeasible,
      CHANCE_STEPS,
      CHANCE_SHADES,
    );
    return { chart: markup`${chart}${ramp(CHANCE_SHADES, CHANCE_STEPS.map(percent))}`, keys };
  }
}
