import type { LeaveOneOut } from '../../api/types.js';
import type { Plotter } from '../../support/svg.js';
import { radiusFor } from './run-marks.js';
import type { Output } from '../outputs.js';
import type { Run } from '../runs.js';
import { COLOURS } from './colours.js';
import { drawChart } from './frame.js';
import type { Drawing, Key } from './legend.js';
import { within } from '../scales.js';

/** Past this many, the ranges would overlap too much to read. */
const MOST_RANGES = 150;

/** Each run as predicted from the others, against what was measured. */
export function accuracyChart(
  plotter: Plotter,
  output: Output,
  errors: LeaveOneOut,
  runs: readonly Run[],
): Drawing {
  const { Plot } = plotter;
  const { display } = output;
  const scale = display.scale([
    ...errors.observed,
    ...errors.predicted.filter((value) => value > 0 || output.sorted[0] <= 0),
  ]);
  const x = { ...scale, title: `measured ${scale.title}` };
  const { scale: y, perfect } = display.accuracyAxis(scale);
  const dots = errors.runs.map((run, row) => {
    const [observed, lower, upper] = [errors.observed[row], errors.lower[row], errors.upper[row]];
    const position = display.position(observed);
    const range = display.range({ middle: errors.predicted[row], lower, upper });
    return {
      x: within(x, position) + display.jitter(runs[run]),
      y: within(y, range.middle),
      lower: within(y, range.lower),
      upper: within(y, range.upper),
      hasRange: range.lower < range.upper,
      colour: observed >= lower && observed <= upper ? COLOURS.feasible : COLOURS.infeasible,
      isOff: within(x, position) !== position || within(y, range.middle) !== range.middle,
      title: `Run ${run + 1}`,
    };
  });
  const hasRanges = dots.length <= MOST_RANGES && dots.some(({ hasRange }) => hasRange);
  const [inside, outside] = [COLOURS.feasible, COLOURS.infeasible].map((colour) =>
    dots.filter((dot) => dot.colour === colour),
  );
  const common = { x: 'x', y: 'y', r: 0.85 * radiusFor(dots.length), title: hasRanges ? 'title' : undefined };
  const dotMarks = [false, true].flatMap((isOff) => {
    const options = { ...common, symbol: isOff ? 'diamond' : 'circle' };
    return [
      Plot.dot(
        inside.filter((dot) => dot.isOff === isOff),
        { ...options, fill: COLOURS.feasible, fillOpacity: 0.8 },
      ),
      Plot.dot(
        outside.filter((dot) => dot.isOff === isOff),
        { ...options, stroke: COLOURS.infeasible, fill: 'white', strokeWidth: 1.3 },
      ),
    ];
  });
  const chart = drawChart(plotter, {
    description: `${output.name} as predicted without each run, against its measurement`,
    size: 'half',
    x,
    y,
    marks: [
      hasRanges
        ? Plot.ruleX(dots, { x: 'x', y1: 'lower', y2: 'upper', stroke: COLOURS.band, strokeWidth: 2.5 })
        : null,
      Plot.line(perfect, { stroke: COLOURS.faint, strokeWidth: 1 }),
      ...dotMarks,
    ],
  });
  const keys: (Key | false)[] = [
    'inside',
    outside.length > 0 && 'outside',
    hasRanges && 'band',
    perfect.length > 0 && 'perfect',
    dots.some(({ isOff }) => isOff) && 'offScale',
  ];
  return { chart, keys: keys.filter((key) => key !== false) };
}
