import type { Mark, Plotter } from '../../support/svg.js';
import { clamp } from '../../support/vectors.js';
import type { Effects, Slice } from '../effects.js';
import { markup } from '../markup.js';
import { positionOf, type Output } from '../outputs.js';
import { COLOURS } from './colours.js';
import { drawChart, limitMarks } from './frame.js';
import type { Drawing, Key } from './legend.js';
import { parameterScale } from './parameter-scale.js';
import { starKey, starMark } from './run-marks.js';
import { limitsOf, within, type OutputScale, type Scale } from '../scales.js';

/** One scale for an output in every slice, so that a steeper line is a stronger effect. */
export function sliceScale({ slices, anchor }: Effects, output: Output): OutputScale {
  const ranges = slices.flatMap(({ forecasts, meetsRules }) =>
    forecasts.ranges(output).filter((_, row) => meetsRules[row] || !meetsRules.includes(true)),
  );
  const middles = ranges.map(({ middle }) => middle);
  const [least, most] = [Math.min(...middles), Math.max(...middles)];
  // The ranges may widen the scale, but not so far as to flatten the lines.
  const room = Math.max(most - least, output.spread) / 2;
  const floor =
    output.sorted[0] > 0 ? Math.max(least - room, Math.min(least, output.sorted[0])) : least - room;
  const ends = ranges.flatMap(({ lower, upper }) =>
    [lower, upper].map((end) => clamp(end, floor, most + room)),
  );
  const kept = [least, most, Math.min(...ends), Math.max(...ends), positionOf(output, anchor)];
  return output.display.predictionScale(middles, [...kept, ...(output.isObjective ? [] : limitsOf(output))]);
}

/** The intervals of an axis over which a condition holds, each reaching halfway to the next point. */
function intervalsWhere(
  x: Scale,
  places: readonly number[],
  holds: readonly boolean[],
): { x1: number; x2: number }[] {
  const edge = (row: number): number =>
    row === 0 ? x.domain[0] : row === places.length ? x.domain[1] : (places[row - 1] + places[row]) / 2;
  return holds.flatMap((isOn, row) => {
    if (!isOn || holds[row - 1]) return [];
    const end = holds.indexOf(false, row);
    return [{ x1: edge(row), x2: edge(end < 0 ? holds.length : end) }];
  });
}

/** How many charts go in a row. Four make two rows of two, so that the last is not alone. */
export const columnsFor = (count: number): 'two' | 'three' => (count <= 2 || count === 4 ? 'two' : 'three');

/** Each output along one parameter, in charts above one another. */
export function sliceCharts(
  plotter: Plotter,
  { outputs, anchor, slices }: Effects,
  slice: Slice,
  scales: readonly OutputScale[],
  hasLimits: boolean,
): Drawing {
  const { Plot } = plotter;
  const { sweep, forecasts } = slice;
  const x = parameterScale(sweep);
  const places = sweep.coordinates.map(x.place);
  const ruledOut = intervalsWhere(
    x,
    places,
    slice.meetsRules.map((isMet) => !isMet),
  );
  const likely = hasLimits
    ? intervalsWhere(
        x,
        places,
        places.map((_, row) => forecasts.pFeasible[row] >= 0.5 && slice.meetsRules[row]),
      )
    : [];

  const charts = outputs.map((output, position) => {
    const y = scales[position];
    const points = forecasts.ranges(output).map(({ middle, lower, upper }, row) => ({
      x: places[row],
      y: within(y, middle),
      y1: within(y, lower),
      y2: within(y, upper),
    }));
    const band = { x: 'x', y1: 'y1', y2: 'y2' };
    const curve: Mark[] = sweep.isDiscrete
      ? [
          Plot.ruleX(points, { ...band, stroke: COLOURS.band, strokeWidth: 8 }),
          Plot.dot(points, { x: 'x', y: 'y', r: 3, fill: COLOURS.feasible }),
        ]
      : [
          Plot.areaY(points, { ...band, fill: COLOURS.band, fillOpacity: 0.75 }),
          Plot.line(points, { x: 'x', y: 'y', stroke: COLOURS.feasible, strokeWidth: 2 }),
        ];
    const measured = positionOf(output, anchor);
    const { tints, lines } = limitMarks(plotter, y, 'y');
    return drawChart(plotter, {
      description: `Predicted ${output.name} as ${sweep.parameter.name} changes`,
      size: columnsFor(slices.length) === 'two' ? 'strip' : 'third',
      x,
      y,
      alignWith: scales,
      hasXAxis: position === outputs.length - 1,
      background: [...tints, Plot.rect(ruledOut, { x1: 'x1', x2: 'x2', fill: COLOURS.ruledOut })],
      marks: [
        ...curve,
        ...lines,
        position === 0
          ? Plot.ruleY(likely, {
              y: y.domain[0],
              x1: 'x1',
              x2: 'x2',
              stroke: COLOURS.likely,
              strokeWidth: 4,
              dy: 2,
            })
          : null,
        Number.isNaN(measured)
          ? null
          : starMark(plotter, anchor, x.place(anchor.point[sweep.index]), measured, 5.5),
      ],
    });
  });
  const keys: (Key | false)[] = [
    starKey(anchor),
    'prediction',
    'band',
    scales.some((scale) => limitsOf(scale).length > 0) && 'limit',
    likely.length > 0 && 'likely',
    ruledOut.length > 0 && 'ruledOut',
  ];
  return { chart: markup`${charts}`, keys: keys.filter((key) => key !== false) };
}
