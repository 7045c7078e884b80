import { isPassFail } from '../problem/bounds.js';
import type { ParsedProblem } from '../problem/problem.js';
import { deviation } from '../support/vectors.js';
import type { Display, OutputData } from './displays/display.js';
import { numberDisplay } from './displays/number.js';
import { passFailDisplay } from './displays/pass-fail.js';
import { marginOf, measuring, type Run } from './runs.js';

/** An objective or a constraint, or both under one name. */
export interface Output extends OutputData {
  readonly display: Display;
}

function displayOf(output: OutputData): Display {
  const { name, isObjective, limit, sorted } = output;
  return !isObjective && limit && isPassFail(limit, sorted)
    ? passFailDisplay(name, limit)
    : numberDisplay(output);
}

/** The objective first, then the other constraints. */
export function outputsOf({ objective, constraints }: ParsedProblem, runs: readonly Run[]): Output[] {
  return [objective, ...constraints.filter(({ name }) => name !== objective.name)].map((source) => {
    const { name, unit, column } = source;
    const sorted = measuring(runs, source)
      .map((run) => run.outputs[column])
      .sort((a, b) => a - b);
    const limit = constraints.find((each) => each.name === name);
    const isObjective = source === objective;
    const output = { name, unit, column, isObjective, limit, sorted, spread: deviation(sorted) };
    return { ...output, display: displayOf(output) };
  });
}

/** A run's measurement of an output, as text. */
export const measurement = ({ display, column }: Output, run: Run, unit?: string): string =>
  display.value(run.outputs[column], unit);

/** Where a chart draws a run's measurement. NaN if there is none. */
export const positionOf = ({ display, column }: Output, run: Run): number =>
  display.position(run.outputs[column]);

/** The run that misses the limits by least, each miss being measured against its output's spread. */
export function nearestMiss(runs: readonly Run[], outputs: readonly Output[]): Run | undefined {
  const shortfall = (run: Run): number =>
    outputs.reduce((total, { limit, column, spread }) => {
      const margin = limit ? marginOf(limit, run.outputs[column]) : 0;
      return total + (Number.isNaN(margin) ? 1 : Math.max(0, -margin) / (spread || 1));
    }, 0);
  const missing = runs.filter(({ status }) => status === 'infeasible');
  return missing.reduce<Run | undefined>(
    (least, run) => (!least || shortfall(run) < shortfall(least) ? run : least),
    undefined,
  );
}
