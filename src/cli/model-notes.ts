/** What `suggest`, `score` and `fit` say of a model that was fitted to a table. */
import type { Model } from '../api/model.js';
import type { Suspect } from '../api/types.js';
import { quote } from '../problem/values.js';
import { cellCorrection } from '../report/doubts.js';
import { extrapolations } from '../report/extrapolation.js';
import { doubtNotes } from './doubts.js';
import type { LoadedRuns } from './load-runs.js';
import { note } from './print.js';
import { rounded, withUnit } from './words.js';

export function noteSuspects({ problem, place }: LoadedRuns, model: Model): Suspect[] {
  const suspects = model.suspects();
  for (const text of doubtNotes(problem, suspects, { place, correction: cellCorrection })) note(text);
  return suspects;
}

/** Says what `log_eci` holds, unless it is the gain over a run. */
export function noteAim({ problem }: LoadedRuns, model: Model): void {
  const { name } = problem.objective;
  if (model.aim === 'result') {
    const limits = problem.constraints.length > 0 ? ' and is known to meet the limits' : '';
    note(
      `There is no run to beat, as none lies within the bounds and rules${limits}. ` +
        `The search is for the best predicted ${name}, and log_eci only ranks settings.`,
    );
  } else if (model.aim === 'feasibility') {
    const cause = model.summary().hasFeasibleRun
      ? `The runs show no change in ${name}, so the model cannot tell where it improves`
      : 'No run is feasible yet, so the search is for one that meets the limits';
    note(`${cause}: log_eci holds log P(feasible).`);
  }
}

export function noteExtrapolations(
  { problem, observations }: LoadedRuns,
  predictionsOf: (output: string) => readonly number[],
): void {
  for (const { output, unit, predicted, seen } of extrapolations(problem, observations, predictionsOf)) {
    note(
      `${quote(output)} is predicted to be ${withUnit(rounded(predicted), unit)}, where the runs go from ` +
        `${rounded(seen.min)} to ${rounded(seen.max)}. If that cannot be, say in the problem what can: ` +
        `outputs: { ${JSON.stringify(output)}: { range: [LOWEST, HIGHEST] } }`,
    );
  }
}
