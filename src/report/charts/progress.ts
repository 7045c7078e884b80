import type { Plotter } from '../../support/svg.js';
import type { Findings } from '../findings.js';
import { positionOf, type Output } from '../outputs.js';
import { measuring, type Run } from '../runs.js';
import { COLOURS } from './colours.js';
import { drawChart, limitMarks } from './frame.js';
import type { Drawing } from './legend.js';
import { runMarks } from './run-marks.js';
import { limitsOf, runScale, within } from '../scales.js';

/** One output of some runs against their numbers, with the line of the best so far through `records`. */
export function progressChart(
  plotter: Plotter,
  { runs, leader }: Findings,
  output: Output,
  shown: readonly Run[],
  records: readonly Run[],
): Drawing {
  const valueOf = (run: Run): number => positionOf(output, run);
  const measured = measuring(shown, output);
  const x = runScale(runs.at(-1)?.number ?? 0);
  const y = output.display.scale(measured.map(valueOf), [
    ...(shown === records ? records : leader ? [leader] : []).map(valueOf),
    ...(output.isObjective ? [] : limitsOf(output)),
  ]);
  const dots = [
    ...measured.map((run) => ({ run, x: run.number, y: valueOf(run) })),
    ...shown.filter(({ state }) => state === 'failed').map((run) => ({ run, x: run.number, y: y.domain[1] })),
  ];
  const steps = records.map((run) => [run.number, within(y, valueOf(run))]);
  const line = steps.length > 0 ? [...steps, [x.domain[1], steps.at(-1)![1]]] : [];
  const { marks, keys } = runMarks(plotter, dots, { x, y }, leader);
  const chart = drawChart(plotter, {
    description: `${output.name} against the number of the run`,
    size: 'half',
    x,
    y,
    background: Object.values(limitMarks(plotter, y, 'y')),
    // The line goes over the dots and under the star, which is last.
    marks: marks.toSpliced(
      -1,
      0,
      plotter.Plot.line(line, { curve: 'step-after', stroke: COLOURS.ink, strokeWidth: 1.6 }),
    ),
  });
  return {
    chart,
    keys: [
      ...keys,
      ...(line.length > 0 ? ['record' as const] : []),
      ...(output.limit ? ['limit' as const] : []),
    ],
  };
}
