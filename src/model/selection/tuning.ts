/** Chooses the form, length-scales and nugget of a group by their evidence. */
import type { Random } from '../../support/random.js';
import { scoped } from '../../tensor/index.js';
import { fitHyperparameters, startingPoints, type Hyperparameters } from '../gp/hyperparameters.js';
import { sampleOf, type Pattern } from '../gp/sample.js';
import { CONSTANT_TREND } from '../gp/trend.js';
import {
  inputsPenalty,
  termPenalties,
  thinned,
  warpedColumn,
  type Form,
  type Group,
  type Tuning,
} from './group.js';
import { relevantScore, runsAway } from './relevance.js';
import { screenForms } from './screening.js';
import { evidenceOffset } from './stepwise.js';

/** With its negative log evidence. */
type RatedTuning = Tuning & { readonly loss: number };

/** The likelihood costs n³, and a few hundred runs find its basin. More only refine the answer. */
export const MOST_RUNS_TO_SEARCH = 250;
const MOST_RUNS_TO_REFINE = 1000;
export const SEARCH_EVALUATIONS = 40;
const REFINE_EVALUATIONS = 10;
const MOST_ROUNDS = 3;
/** Below this nugget the likelihood is all but flat in it. */
const LOG_FLAT = Math.log(1e-8);
const LOG_NOISY = Math.log(1e-4);
/**
 * Screening uses the hyperparameters of the present form, which puts other forms at a disadvantage.
 * So a form whose loss is up to this many nats above the best one's still gets a fit of its own.
 */
const SCREENING_MARGIN = 6;

function fitUnder(
  group: Group,
  patterns: Pattern[],
  form: Form,
  starts: Hyperparameters[],
  evaluations = SEARCH_EVALUATIONS,
): RatedTuning {
  return scoped(() => {
    let formLoss = termPenalties(group, form).reduce((sum, penalty) => sum + penalty, inputsPenalty(form));
    const samples = patterns.map(({ outputs, rows }) => {
      const columns = outputs.map((output) =>
        warpedColumn(output, form.warps[group.outputs.indexOf(output)], rows),
      );
      const targets = columns.map(({ latent }) => latent);
      const sample = sampleOf(group.data, rows, form, targets, columns[0].noise);
      for (const { loss } of columns) formLoss += loss + evidenceOffset(rows.length, sample.terms);
      return sample;
    });
    const estimate = fitHyperparameters(samples, starts, evaluations, group.context, group.onEvaluation);
    return { form, hyperparameters: estimate.hyperparameters, loss: estimate.loss + formLoss };
  });
}

/** A short descent from an earlier tuning, which a few more runs have hardly moved. */
export function refine(
  group: Group,
  { form, hyperparameters }: Tuning,
  evaluations = REFINE_EVALUATIONS,
): Tuning {
  const refined = fitUnder(group, thinned(group, MOST_RUNS_TO_REFINE), form, [hyperparameters], evaluations);
  return { form, hyperparameters: refined.hyperparameters };
}

function keyOf({ logInputs, regressors, monomials, warps }: Form): string {
  return JSON.stringify([logInputs, regressors, monomials, warps]);
}

/** Forms that are worth a fit of their own: the best on each scale of the inputs, and the best with no warp. */
function promisingForms(group: Group, patterns: Pattern[], present: Tuning, margin: number): Form[] {
  return screenForms(group, patterns, present).flatMap((ranked) => {
    const close = ranked.filter(({ loss }) => loss <= ranked[0].loss + margin).map((entry) => entry.form);
    return [
      close.at(0),
      close.find(({ logInputs }) => logInputs !== close[0].logInputs),
      close.find(({ warps }) => warps.some((warp, position) => !warp !== !close[0].warps[position])),
    ].filter((form) => form !== undefined);
  });
}

/** A warp must not run away, and on noisy data it must predict the values that matter better than no warp does. */
function warpedOrNot(group: Group, patterns: Pattern[], warped: RatedTuning): RatedTuning {
  const isRunaway = runsAway(group, patterns[0].rows, warped);
  if (!isRunaway && warped.hyperparameters.logNugget <= LOG_NOISY) return warped;
  const [[screened]] = screenForms({ ...group, mayWarp: false }, patterns, warped);
  if (!screened) return warped;
  const plain = fitUnder(group, patterns, screened.form, [warped.hyperparameters]);
  const scoreOf = (tuning: Tuning): number => relevantScore(group, patterns[0].rows, tuning);
  return !isRunaway && scoreOf(warped) > scoreOf(plain) ? warped : plain;
}

/** Descents from several starts, and then under the most promising other forms. */
export function bestTuning(group: Group, earlier: Tuning | undefined, random: Random): RatedTuning {
  const patterns = thinned(group, MOST_RUNS_TO_SEARCH);
  const [exact, ...others] = startingPoints(group.context, earlier ? undefined : random);
  const first = earlier?.form ?? { ...CONSTANT_TREND, warps: group.outputs.map(() => null) };
  let best = fitUnder(group, patterns, first, [earlier?.hyperparameters ?? exact, ...others]);
  const tried = new Set([keyOf(first)]);
  const attempt = (form: Form, start: Hyperparameters): void => {
    const other = fitUnder(group, patterns, form, [start]);
    tried.add(keyOf(form));
    if (other.loss < best.loss) best = other;
  };
  // A trend chosen from the first few runs can hold the fit in a local optimum, so start once without it.
  if (earlier) attempt({ ...first, monomials: [] }, exact);
  for (let round = 0, leader; round < MOST_ROUNDS && leader !== best; round++) {
    leader = best;
    for (const form of promisingForms(group, patterns, leader, round === 0 ? SCREENING_MARGIN : 0)) {
      if (!tried.has(keyOf(form))) attempt(form, leader.hyperparameters);
    }
  }
  // A noise that shows only under the new form, as when a warp tames the tails, is out of reach of an exact start.
  if (group.context.fitsNoise && best.form !== first && best.hyperparameters.logNugget < LOG_FLAT)
    attempt(best.form, { ...best.hyperparameters, logNugget: others[0].logNugget });
  return best;
}

export function tuneAfresh(group: Group, earlier: Tuning | undefined, random: Random): Tuning {
  let best = bestTuning(group, earlier, random);
  if (group.outputs.length === 1 && best.form.warps[0])
    best = warpedOrNot(group, thinned(group, MOST_RUNS_TO_SEARCH), best);
  const tuning = { form: best.form, hyperparameters: best.hyperparameters };
  const isThinned = group.outputs.some(({ rows }) => rows.length > MOST_RUNS_TO_SEARCH);
  return isThinned ? refine(group, tuning, 2 * REFINE_EVALUATIONS) : tuning;
}
