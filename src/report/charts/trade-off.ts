import type { Plotter } from '../../support/svg.js';
import type { Findings } from '../findings.js';
import { positionOf, type Output } from '../outputs.js';
import { measuring } from '../runs.js';
import { drawChart, limitMarks } from './frame.js';
import type { Drawing } from './legend.js';
import { runMarks } from './run-marks.js';
import { limitsOf } from '../scales.js';

/** The objective against one constraint, for each run that measured both. */
export function tradeOffChart(
  plotter: Plotter,
  { runs, objective, leader }: Findings,
  constraint: Output,
): Drawing {
  const dots = measuring(runs, objective, constraint).map((run) => ({
    run,
    x: positionOf(constraint, run) + constraint.display.jitter(run),
    y: positionOf(objective, run),
  }));
  const ofLeader = (output: Output): number[] => (leader ? [positionOf(output, leader)] : []);
  const x = constraint.display.scale(
    dots.map((dot) => dot.x),
    [...limitsOf(constraint), ...ofLeader(constraint)],
  );
  const y = objective.display.scale(
    dots.map((dot) => dot.y),
    ofLeader(objective),
  );
  const { marks, keys } = runMarks(plotter, dots, { x, y }, leader);
  const description = `${objective.name} against ${constraint.name}, for each run`;
  const chart = drawChart(plotter, {
    description,
    size: 'half',
    x,
    y,
    background: Object.values(limitMarks(plotter, x, 'x')),
    marks,
  });
  return { chart, keys: [...keys, 'limit'] };
}
