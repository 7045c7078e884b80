import type { Plotter } from '../../support/svg.js';
import type { Findings } from '../findings.js';
import { measuring, type Output } from '../runs.js';
import { drawChart, limitMarks } from './frame.js';
import type { Drawing } from './legend.js';
import { jitterOf, runMarks } from './run-marks.js';
import { limitsOf, outputScale } from './scales.js';

/** The objective against one constraint, for each run that measured both. */
export function tradeOffChart(
  plotter: Plotter,
  { runs, outputs: [objective], leader }: Findings,
  constraint: Output,
): Drawing {
  const dots = measuring(runs, objective, constraint).map((run) => ({
    run,
    x: run.outputs[constraint.index] + (constraint.isPassFail ? jitterOf(run) : 0),
    y: run.outputs[0],
  }));
  const x = outputScale(
    constraint,
    dots.map((dot) => dot.x),
    [...limitsOf(constraint), leader?.outputs[constraint.index] ?? NaN],
  );
  const y = outputScale(
    objective,
    dots.map((dot) => dot.y),
    [leader?.outputs[0] ?? NaN],
  );
  const { marks, keys } = runMarks(plotter, dots, { x, y }, leader);
  const description = `${objective.name} against ${constraint.name}, for each run`;
  const chart = drawChart(plotter, {
    description,
    size: 'half',
    x,
    y,
    ground: Object.values(limitMarks(plotter, constraint, x, 'x')),
    marks,
  });
  return { chart, keys: [...keys, 'limit'] };
}
