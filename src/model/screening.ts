/** Ranks a group's possible forms at fixed hyperparameters, where one factorisation serves them all. */
import { gaussianForms, read, scoped } from '../tensor/index.js';
import { candidateMonomials, hasLogInputs, PLAIN_SHAPE, type Form, type Shape } from './form.js';
import { inputsPenalty, termPenalties, warpedColumn, type Group } from './group.js';
import { correlationModel, type Hyperparameters } from './hyperparameters.js';
import { correlationMatrix } from './likelihood.js';
import { sampleOf, type Pattern } from './samples.js';
import { selectTerms } from './stepwise.js';
import { candidateWarps, type Warp } from './warp.js';

export interface Screened {
  readonly form: Form;
  readonly loss: number;
}

const LEAST_RUNS_TO_WARP = 6;

function warpsToTry(group: Group, output: number, rows: number[], present: Warp | null): (Warp | null)[] {
  const response = group.responses[output];
  if (!group.mayWarp || response.isPassFail || rows.length < LEAST_RUNS_TO_WARP) return [null];
  return [null, ...(present ? [present] : []), ...candidateWarps(response)];
}

/** Every term that the group may have, on each scale of the inputs. */
function fullShapes(group: Group): Shape[] {
  if (!group.mayShape) return [PLAIN_SHAPE];
  const terms = { regressors: group.regressors, monomials: candidateMonomials(group.features) };
  const scales = group.mayWarp && hasLogInputs(group.features) ? [false, true] : [false];
  return scales.map((logInputs) => ({ ...terms, logInputs }));
}

/** For each warp and each scale of the inputs, the best trend of one output. The other outputs stay as they are. */
function screenOutput(
  group: Group,
  output: number,
  rows: number[],
  present: Form,
  hyperparameters: Hyperparameters,
): Screened[] {
  const warps = warpsToTry(group, output, rows, present.warps[output]);
  const columns = warps.map((warp) => warpedColumn(group.responses[output], warp, rows));
  return fullShapes(group).flatMap((full) => {
    const [[logDetR], forms] = scoped(() => {
      const sample = sampleOf(
        group,
        rows,
        full,
        columns.map(({ latent }) => latent),
      );
      const R = correlationMatrix(sample.x, correlationModel(hyperparameters, group));
      return gaussianForms(R, sample.columns).map(read);
    });
    const penalties = termPenalties(group, full);
    // Among the many products of pairs some always fit by luck, and lead a greedy choice astray.
    const pairs = full.monomials.filter(([i, j]) => j > i).length;
    const counts = pairs > 0 ? [penalties.length - pairs, penalties.length] : [penalties.length];
    return warps.map((warp, index) => {
      const size = penalties.length + warps.length;
      const { terms, loss } = counts
        .map((count) => selectTerms(forms, size, penalties, penalties.length + index, rows.length, count))
        .reduce((best, other) => (other.loss < best.loss ? other : best));
      const form = {
        logInputs: full.logInputs,
        regressors: full.regressors.filter((_, i) => terms.includes(1 + i)),
        monomials: full.monomials.filter((_, i) => terms.includes(1 + full.regressors.length + i)),
        warps: present.warps.with(output, warp),
      };
      return { form, loss: loss + logDetR / 2 + columns[index].loss + inputsPenalty(full) };
    });
  });
}

/** The forms of each output of a group, the most likely first. */
export function screenForms(
  group: Group,
  patterns: Pattern[],
  present: Form,
  hyperparameters: Hyperparameters,
): Screened[][] {
  return patterns.flatMap(({ outputs, rows }) =>
    outputs.map((output) =>
      screenOutput(group, output, rows, present, hyperparameters)
        .filter(({ loss }) => Number.isFinite(loss))
        .sort((a, b) => a.loss - b.loss),
    ),
  );
}
