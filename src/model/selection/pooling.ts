/** Which of many constraints share one correlation matrix, and how. */
import { average } from '../../support/vectors.js';
import { scoped } from '../../tensor/index.js';
import type { Dataset } from '../data/dataset.js';
import { latentLimits, type Output } from '../data/output.js';
import { fitHyperparameters, startingPoints } from '../gp/hyperparameters.js';
import type { Errors } from '../gp/leave-one-out.js';
import { sampleOf } from '../gp/sample.js';
import { CONSTANT_TREND } from '../gp/trend.js';
import { fitPool, type PoolTuning } from '../predictors/pool.js';
import { thinned, type Group } from './group.js';
import { screenForms } from './screening.js';
import { MOST_RUNS_TO_SEARCH, SEARCH_EVALUATIONS } from './tuning.js';

/** So many constraints may have a process of their own, which bounds the time of a step. */
export const MOST_ALONE = 8;
/** So many of the pooled constraints set its length-scales. */
const MOST_TO_TUNE = 3;
/** The latest runs show where the search is. */
const LATEST_SHARE = 1 / 4;

/** Between 0 and 1: how far the pool's errors at the latest runs leave in doubt whether they meet a limit. */
function doubtOf({ latents }: Dataset, output: Output, { variance }: Errors): number {
  const limits = latentLimits(output);
  const doubts = output.rows.slice(-Math.ceil(LATEST_SHARE * output.rows.length)).map((row) => {
    const slack = Math.min(...limits.map((limit) => Math.abs(latents[output.column][row] - limit)));
    return 1 / (1 + slack ** 2 / variance[row]);
  });
  return average(doubts);
}

/** Pools all but the constraints that are most in doubt. Each group has one of them. */
export function tunePool(groups: Group[], earlier: PoolTuning | undefined): PoolTuning {
  const [{ data: raw, context, onEvaluation }] = groups;
  const starts = startingPoints(context);
  const present = {
    form: { ...CONSTANT_TREND, warps: [null] },
    hyperparameters: earlier?.hyperparameters ?? starts[0],
  };
  const screened = groups.map((group) => {
    const [{ outputs, rows }] = thinned(group, MOST_RUNS_TO_SEARCH);
    const [[best = present]] = screenForms(group, [{ outputs, rows }], present);
    return { raw: outputs[0], column: outputs[0].column, rows, form: best.form };
  });
  const tuningOf = (members: typeof screened, hyperparameters = present.hyperparameters): PoolTuning => ({
    forms: Object.fromEntries(members.map(({ column, form }) => [column, form])),
    hyperparameters,
  });

  const { data, predictors } = fitPool(raw, tuningOf(screened), context);
  const doubts: number[] = [];
  for (const { outputs, leaveOneOut } of predictors)
    leaveOneOut(data).forEach((errors, j) => (doubts[outputs[j].column] = doubtOf(data, outputs[j], errors)));
  const pooled = screened.sort((a, b) => doubts[b.column] - doubts[a.column]).slice(MOST_ALONE);
  const { hyperparameters } = scoped(() => {
    const samples = pooled
      .slice(0, MOST_TO_TUNE)
      .map(({ column, rows, form }) => sampleOf(data, rows, form, [data.latents[column]]));
    const from = starts.with(0, present.hyperparameters);
    return fitHyperparameters(samples, from, SEARCH_EVALUATIONS, context, onEvaluation);
  });
  return tuningOf(pooled, hyperparameters);
}
