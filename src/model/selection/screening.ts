/** Ranks a group's possible forms at fixed hyperparameters, where one factorisation serves them all. */
import { gaussianForms, read, scoped } from '../../tensor/index.js';
import type { Output } from '../data/output.js';
import { candidateWarps } from '../data/warp.js';
import { correlationModel } from '../gp/hyperparameters.js';
import { correlationMatrix } from '../gp/likelihood.js';
import { sampleOf, type Pattern } from '../gp/sample.js';
import { candidateMonomials, CONSTANT_TREND, hasLogInputs, type Trend } from '../gp/trend.js';
import { inputsPenalty, termPenalties, warpedColumn, type Form, type Group, type Tuning } from './group.js';
import { selectTerms } from './stepwise.js';

interface Screened {
  readonly form: Form;
  readonly loss: number;
}

const LEAST_RUNS_TO_WARP = 6;

/** Every term that the group may have, on each scale of the inputs. */
function fullTrends({ data, regressors, mayHaveTrend, mayWarp }: Group): Trend[] {
  if (!mayHaveTrend) return [CONSTANT_TREND];
  const scales = mayWarp && hasLogInputs(data.features) ? [false, true] : [false];
  return scales.map((logInputs) => ({ regressors, monomials: candidateMonomials(data.features), logInputs }));
}

/** For each warp and each scale of the inputs, the best trend of one output. The other outputs stay as they are. */
function screenOutput(group: Group, output: Output, rows: number[], present: Tuning): Screened[] {
  const position = group.outputs.indexOf(output);
  const own = present.form.warps[position];
  const mayWarp = group.mayWarp && rows.length >= LEAST_RUNS_TO_WARP;
  const warps = mayWarp ? [null, ...(own ? [own] : []), ...candidateWarps(output)] : [null];
  const columns = warps.map((warp) => warpedColumn(output, warp, rows));
  const targets = columns.map(({ latent }) => latent);
  return fullTrends(group).flatMap((full) => {
    const [[logDetR], products] = scoped(() => {
      const sample = sampleOf(group.data, rows, full, targets);
      const R = correlationMatrix(sample.x, correlationModel(present.hyperparameters, group.context));
      return gaussianForms(R, sample.columns).map(read);
    });
    const penalties = termPenalties(group, full);
    // Among the many products of pairs some always fit by luck, and lead a greedy choice astray.
    const pairs = full.monomials.filter(([i, j]) => j > i).length;
    const counts = pairs > 0 ? [penalties.length - pairs, penalties.length] : [penalties.length];
    return warps.map((warp, index) => {
      const size = penalties.length + warps.length;
      const { terms, loss } = counts
        .map((count) => selectTerms(products, size, penalties, penalties.length + index, rows.length, count))
        .reduce((best, other) => (other.loss < best.loss ? other : best));
      const form = {
        logInputs: full.logInputs,
        regressors: full.regressors.filter((_, i) => terms.includes(1 + i)),
        monomials: full.monomials.filter((_, i) => terms.includes(1 + full.regressors.length + i)),
        warps: present.form.warps.with(position, warp),
      };
      return { form, loss: loss + logDetR / 2 + columns[index].loss + inputsPenalty(full) };
    });
  });
}

/** The forms of each output of a group, the most likely first. */
export function screenForms(group: Group, patterns: Pattern[], present: Tuning): Screened[][] {
  return patterns.flatMap(({ outputs, rows }) =>
    outputs.map((output) =>
      screenOutput(group, output, rows, present)
        .filter(({ loss }) => Number.isFinite(loss))
        .sort((a, b) => a.loss - b.loss),
    ),
  );
}
