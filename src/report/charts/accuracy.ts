import type { LeaveOneOut } from '../../search/types.js';
import type { Plotter } from '../../support/svg.js';
import { jitterOf, radiusFor } from './run-marks.js';
import type { Output, Run } from '../runs.js';
import { COLOURS } from './colours.js';
import { drawChart } from './frame.js';
import type { Drawing, Key } from './legend.js';
import { CHANCE_SCALE, outputScale, within } from './scales.js';

/** Past this many, the ranges would merge into a blot. */
const MOST_RANGES = 150;

/** Each run as predicted from the others, against what was measured. */
export function accuracyChart(
  plotter: Plotter,
  output: Output,
  errors: LeaveOneOut,
  runs: readonly Run[],
): Drawing {
  const { Plot } = plotter;
  const { isPassFail } = output;
  const scale = outputScale(output, [
    ...errors.observed,
    ...errors.predicted.filter((value) => value > 0 || output.sorted[0] <= 0),
  ]);
  const x = { ...scale, title: `measured ${scale.title}` };
  const y = isPassFail
    ? { ...CHANCE_SCALE, title: 'predicted chance of a pass' }
    : { ...scale, title: `predicted ${scale.title}` };
  const dots = errors.runs.map((run, row) => {
    const [observed, predicted, lower, upper] = [
      errors.observed[row],
      errors.predicted[row],
      errors.lower[row],
      errors.upper[row],
    ];
    return {
      x: within(x, observed) + (isPassFail ? jitterOf(runs[run]) : 0),
      y: within(y, predicted),
      lower: within(y, lower),
      upper: within(y, upper),
      colour: observed >= lower && observed <= upper ? COLOURS.feasible : COLOURS.infeasible,
      isOff: within(x, observed) !== observed || within(y, predicted) !== predicted,
      title: `Run ${run + 1}`,
    };
  });
  const hasRanges = !isPassFail && dots.length <= MOST_RANGES;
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
      isPassFail
        ? null
        : Plot.line(
            x.domain.map((end) => [end, end]),
            { stroke: COLOURS.faint, strokeWidth: 1 },
          ),
      ...dotMarks,
    ],
  });
  const keys: (Key | false)[] = [
    'inside',
    outside.length > 0 && 'outside',
    hasRanges && 'band',
    !isPassFail && 'perfect',
    dots.some(({ isOff }) => isOff) && 'offScale',
  ];
  return { chart, keys: keys.filter((key) => key !== false) };
}
