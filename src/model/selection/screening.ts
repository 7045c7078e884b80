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
/** An exact polynomial shows its worth only with its last term, so among this many terms all are tried, unwarped. */
const MOST_TERMS_TO_EXHAUST = 80;
/** In nats: the price of about three useless terms. */
const PATIENCE = 12;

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
  const settings = new Set(rows.map((row) => group.data.points[row].join())).size;
  const { noise } = warpedColumn(output, own, rows);
  return fullTrends(group).flatMap((full) => {
    const [[logDetR], products] = scoped(() => {
      const sample = sampleOf(group.data, rows, full, targets, noise);
      const R = correlationMatrix(sample, correlationModel(present.hyperparameters, group.context));
      return gaussianForms(R, sample.columns).map(read);
    });
    const penalties = termPenalties(group, full);
    // Among the many products of pairs some always fit by luck, and lead a greedy choice astray.
    const pairs = full.monomials.filter(([i, j]) => j > i).length;
    const counts = pairs > 0 ? [penalties.length - pairs, penalties.length] : [penalties.length];
    const candidates = {
      products,
      size: penalties.length + warps.length,
      penalties,
      n: rows.length,
      settings,
    };
    return warps.map((warp, index) => {
      const { terms, loss } = counts
        .map((count) => {
          const patience = warp || count > MOST_TERMS_TO_EXHAUST ? PATIENCE : Infinity;
          return selectTerms(candidates, { target: penalties.length + index, count, patience });
        })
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
