/** What must be said beside a study's best trial, or in its place. */
import { bestObservation } from '../problem/problem.js';
import type { Point } from '../problem/types.js';
import type { Ledger } from './ledger.js';
import { quoted } from './outcome.js';
import type { Trial } from './types.js';

/** The parameters whose bounds a setting lies outside of. */
export function namesOutside({ problem }: Ledger, point: Point): string[] {
  return problem.parameters
    .filter((_, index) => problem.space.isOutside(index, point[index]))
    .map(({ name }) => name);
}

/** Of a trial that is not abandoned. */
export function pointOf({ problem }: Ledger, { id, parameters }: Trial): Point {
  return problem.space.toPoint(parameters, `trial ${id}`);
}

/** The outputs that no trial has measured, once some trial is done. */
export function unmeasuredOutputs({ trials, outputNames }: Ledger): string[] {
  const done = trials.filter(({ state }) => state === 'done');
  const isMeasured = (name: string): boolean => done.some(({ outputs }) => Object.hasOwn(outputs, name));
  return done.length === 0 ? [] : outputNames.filter((name) => !isMeasured(name));
}

function whyNoBest(ledger: Ledger): string {
  const unmeasured = unmeasuredOutputs(ledger).filter((name) => name !== ledger.problem.objective.name);
  if (unmeasured.length > 0) return `No trial has measured ${quoted(unmeasured)}, so none is the best yet.`;
  if (!ledger.trials.some(({ feasible }) => feasible)) return 'No trial is feasible.';
  return 'Each feasible trial breaks a rule or lacks the objective, so none is the best.';
}

/** The best is the best that was measured, wherever it lies. If it is out of bounds, this names the best within them. */
export function notesOnBest(ledger: Ledger): string[] {
  const { best, problem, observations, observed } = ledger;
  if (!best) return [whyNoBest(ledger)];
  const outside = namesOutside(ledger, pointOf(ledger, best));
  if (outside.length === 0) return [];
  const inside = [...observations.keys()].filter(
    (run) => namesOutside(ledger, observations[run].point).length === 0,
  );
  const runs = inside.map((run) => observations[run]);
  const next: Trial | undefined = observed[inside[bestObservation(problem, runs)]];
  const { name } = problem.objective;
  return [
    `The best, trial ${best.id}, lies outside the bounds of ${quoted(outside)}.`,
    next
      ? `Within the bounds, the best is trial ${next.id}, with ${name}=${next.outputs[name]}.`
      : 'No trial within the bounds is feasible.',
  ];
}
