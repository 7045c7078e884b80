/** What the commands of a study say of its best trial, and of the gain that is left. */
import { Model } from '../api/model.js';
import type { Prediction } from '../api/types.js';
import type { ParsedProblem } from '../problem/problem.js';
import { predictsPoorly } from '../report/accuracy.js';
import type { GainEvidence } from '../report/gain.js';
import { movedLimitNotes } from '../report/moved-limits.js';
import type { Answer } from '../study/asking.js';
import { fitIfEnough } from '../study/modelling.js';
import type { Store } from '../study/store.js';
import { outputUnit } from './columns.js';
import type { Output } from './print-table.js';
import { trialDoubts } from './trial-doubts.js';
import { printBest } from './trial-tables.js';
import { chance, rounded, withUnit } from './words.js';

/** Undefined while there is no gain to speak of: in the initial design, or with no feasible trial. */
export function evidenceOf({ gain, proposal }: Answer): GainEvidence | undefined {
  if (gain === undefined || !proposal?.fitted) return undefined;
  const { problem, observations } = proposal.fitted.surrogate;
  const model = new Model(proposal.fitted);
  return {
    problem,
    observations,
    gain: gain(),
    isInOrder: true,
    suspects: model.suspects(),
    predictsPoorly: predictsPoorly(problem, model.leaveOneOut()),
  };
}

function noiseNotes(
  problem: ParsedProblem,
  { noise = {}, pFeasible, pMeasuredFeasible }: Prediction,
): string[] {
  const sizes = Object.entries(noise).map(
    ([name, sd]) => `${name} ${withUnit(rounded(sd, 2), outputUnit(problem, name))}`,
  );
  if (sizes.length === 0) return [];
  const chances =
    pMeasuredFeasible === undefined
      ? ''
      : ` The chance that the recommendation meets the limits is ${chance(pFeasible)} for its true values, and ${chance(pMeasuredFeasible)} for one measurement.`;
  return [`The noise of one measurement (a standard deviation): ${sizes.join(', ')}.${chances}`];
}

/** Prints the best trial and the recommendation, and returns the notes that must stand beside them. */
export function showBest(store: Store, output: Output): string[] {
  const model = fitIfEnough(store);
  const recommendation = model?.recommend();
  const { doubts, notes } = trialDoubts(store, model);
  const ledger = store.refresh();
  printBest(ledger, recommendation, doubts, output);
  const isDoubted = doubts.results.some(({ trial }) => trial === ledger.best?.id);
  return [
    ...(recommendation ? noiseNotes(ledger.problem, recommendation) : []),
    ...(model ? movedLimitNotes(ledger.problem, model.summary().outputs) : []),
    ...(isDoubted ? [`Check trial ${ledger.best!.id} before you trust it as the best.`] : []),
    ...notes,
  ];
}
