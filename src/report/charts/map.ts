import { axisOf } from '../../problem/axis.js';
import type { Mark, Plotter } from '../../support/svg.js';
import { clamp, indexes, quantile } from '../../support/vectors.js';
import type { Surface, Sweep } from '../effects.js';
import type { Findings } from '../findings.js';
import { digitsFor, number, percent } from '../format.js';
import { markup, Markup } from '../markup.js';
import type { Run } from '../runs.js';
import { CHANCE_SHADES, CHANCE_STEPS, COLOURS, OBJECTIVE_SHADES } from './colours.js';
import { drawChart } from './frame.js';
import { ramp, type Drawing, type Key } from './legend.js';
import { jitterOf, runMarks } from './run-marks.js';
import { parameterScale, roundSteps, type ParameterScale } from './scales.js';

type Field = (x: number, y: number) => number;

const HATCH = `<defs><pattern id="hatch" width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="7" height="7" fill="white" fill-opacity="0.45"/><path d="M1,0V7" stroke="${COLOURS.limit}" stroke-opacity="0.45"/></pattern></defs>`;

/** From a place on a side to its position among the sweep's points: a fraction between two, unless they are discrete. */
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

/** Round steps through the values, or steps of equal area where a few large values would take every shade. */
function shadeSteps(values: readonly number[]): number[] {
  const sorted = values.toSorted((a, b) => a - b);
  const [low, middle, high] = [0.01, 0.5, 0.99].map((share) => quantile(sorted, share));
  if (!(high - low > 1e-9 * Math.abs(high))) return [];
  const count = OBJECTIVE_SHADES.length - 1;
  if (Math.abs((middle - low) / (high - low) - 0.5) < 0.35) {
    const steps = [count + 2, count, count - 2].map((about) => roundSteps(low, high, about));
    return steps.find(({ length }) => length <= count)!;
  }
  const steps = indexes(count).map((step) => quantile(sorted, (step + 1) / (count + 1)));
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

  /** Where the rules forbid, unless that is nowhere, or all but a line as with a mixture. */
  private ruledOut(): Mark | undefined {
    const { surface, anchor } = this;
    const { space } = this.findings.problem;
    const isAllowed = (across: number, up: number): boolean =>
      space.meetsRules(anchor.point.with(surface.x.index, across).with(surface.y.index, up));
    const allowed = surface.y.coordinates.flatMap((up) =>
      surface.x.coordinates.map((across) => isAllowed(across, up)),
    );
    const share = allowed.filter(Boolean).length / allowed.length;
    if (share === 1 || share < 0.03) return undefined;
    const [across, up] = (
      [
        [surface.x, this.x],
        [surface.y, this.y],
      ] as const
    ).map(([sweep, scale]) => {
      const [axis, position] = [axisOf(sweep.parameter), positionIn(sweep, scale)];
      return (place: number): number =>
        sweep.isDiscrete ? sweep.coordinates[position(place)] : axis.toCoordinate(place);
    });
    return this.region(
      (x, y) => Number(!isAllowed(across(x), up(y))),
      { fill: COLOURS.ruledOut, stroke: 'none' },
      2,
    );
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
      ground: [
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
    const { outputs, problem } = this.findings;
    const { pFeasible } = this.surface.forecasts;
    const values = this.surface.forecasts.ranges(outputs[0]).map(({ middle }) => middle);
    const steps = shadeSteps(values);
    const rising = indexes(steps.length + 1).map(
      (step) => OBJECTIVE_SHADES[Math.round((step * (OBJECTIVE_SHADES.length - 1)) / (steps.length || 1))],
    );
    const shades = problem.objective.sign > 0 ? rising.toReversed() : rising;
    const style = { fill: 'url(#hatch)', stroke: COLOURS.limit, strokeWidth: 1.3 };
    const hatch = pFeasible.some((chance) => chance < 0.5)
      ? this.region(this.field(pFeasible.map((chance) => 1 - chance)), style)
      : undefined;
    const { chart, keys } = this.draw(`predicted ${outputs[0].name}`, values, steps, shades, hatch);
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
