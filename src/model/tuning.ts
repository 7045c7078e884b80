/** Chooses the form, length-scales and nugget of a group by their evidence. */
import type { Random } from '../support/random.js';
import { scoped } from '../tensor/index.js';
import { PLAIN_SHAPE, type Form } from './form.js';
import { inputsPenalty, termPenalties, thinned, warpedColumn, type Group } from './group.js';
import { fitHyperparameters, startingPoints, type Hyperparameters } from './hyperparameters.js';
import { relevantScore } from './relevance.js';
import { sampleOf, type Pattern } from './samples.js';
import { screenForms } from './screening.js';
import { evidenceOffset } from './stepwise.js';

export interface Tuning {
  readonly form: Form;
  readonly hyperparameters: Hyperparameters;
}

interface Scored extends Tuning {
  readonly loss: number;
}

/** The likelihood costs n³, and a few hundred runs find its basin. More only refine the answer. */
const MOST_RUNS_TO_SEARCH = 250;
const MOST_RUNS_TO_REFINE = 1000;
const SEARCH_EVALUATIONS = 40;
const REFINE_EVALUATIONS = 10;
const MOST_ROUNDS = 3;
const LOG_NOISY = Math.log(1e-4);
/** The present form has had the hyperparameters fitted to it, so a rival this many nats behind is still tried. */
const HEAD_START = 6;

function fitUnder(
  group: Group,
  patterns: Pattern[],
  form: Form,
  starts: Hyperparameters[],
  evaluations: number,
): Scored {
  return scoped(() => {
    let formLoss = termPenalties(group, form).reduce((sum, penalty) => sum + penalty, inputsPenalty(form));
    const samples = patterns.map(({ outputs, rows }) => {
      const columns = outputs.map((output) =>
        warpedColumn(group.responses[output], form.warps[output], rows),
      );
      const sample = sampleOf(
        group,
        rows,
        form,
        columns.map(({ latent }) => latent),
      );
      for (const { loss } of columns) formLoss += loss + evidenceOffset(rows.length, sample.terms);
      return sample;
    });
    const { hyperparameters, loss } = fitHyperparameters(samples, starts, evaluations, group);
    return { form, hyperparameters, loss: loss + formLoss };
  });
}

/** A short descent from an earlier tuning, which a few more runs have hardly moved. */
export function refine(
  group: Group,
  { form, hyperparameters }: Tuning,
  evaluations = REFINE_EVALUATIONS,
): Tuning {
  const patterns = thinned(group, MOST_RUNS_TO_REFINE);
  return {
    form,
    hyperparameters: fitUnder(group, patterns, form, [hyperparameters], evaluations).hyperparameters,
  };
}

function keyOf({ logInputs, regressors, monomials, warps }: Form): string {
  return JSON.stringify([logInputs, regressors, monomials, warps]);
}

/** Forms that are worth a fit of their own: the best on each scale of the inputs, and the best with no warp. */
function rivalsOf(
  group: Group,
  patterns: Pattern[],
  { form, hyperparameters }: Tuning,
  headStart: number,
): Form[] {
  return screenForms(group, patterns, form, hyperparameters).flatMap((ranked) => {
    const close = ranked.filter(({ loss }) => loss <= ranked[0].loss + headStart).map((entry) => entry.form);
    return [
      close.at(0),
      close.find(({ logInputs }) => logInputs !== close[0].logInputs),
      close.find(({ warps }) => warps.some((warp, output) => !warp !== !close[0].warps[output])),
    ].filter((rival) => rival !== undefined);
  });
}

/** On noisy data a warp must also predict the values that matter better than no warp does. */
function warpedOrNot(group: Group, patterns: Pattern[], warped: Scored): Scored {
  const [[screened]] = screenForms(
    { ...group, mayWarp: false },
    patterns,
    warped.form,
    warped.hyperparameters,
  );
  if (!screened) return warped;
  const plain = fitUnder(group, patterns, screened.form, [warped.hyperparameters], SEARCH_EVALUATIONS);
  const scoreOf = (tuning: Tuning): number => relevantScore(group, patterns[0].rows, tuning);

  return scoreOf(warped) > scoreOf(plain) ? warped : plain;
}

/** Descents from several starts, and then under the most promising other forms. */
export function search(group: Group, earlier: Tuning | undefined, random: Random): Tuning {
  const patterns = thinned(group, MOST_RUNS_TO_SEARCH);
  const [exact, ...others] = startingPoints(group, earlier ? 0 : 1, random);
  const plain = { ...PLAIN_SHAPE, warps: group.responses.map(() => null) };
  const first = earlier?.form ?? plain;
  let best = fitUnder(
    group,
    patterns,
    first,
    [earlier?.hyperparameters ?? exact, ...others],
    SEARCH_EVALUATIONS,
  );
  const tried = new Set([keyOf(first)]);
  const challenge = (form: Form, start: Hyperparameters): void => {
    const rival = fitUnder(group, patterns, form, [start], SEARCH_EVALUATIONS);
    tried.add(keyOf(form));
    if (rival.loss < best.loss) best = rival;
  };
  // A fresh start without a trend frees a fit that an early guess has trapped.
  if (earlier) challenge({ ...first, monomials: [] }, exact);
  for (let round = 0, leader; round < MOST_ROUNDS && leader !== best; round++) {
    leader = best;
    for (const form of rivalsOf(group, patterns, leader, round === 0 ? HEAD_START : 0)) {
      if (!tried.has(keyOf(form))) challenge(form, leader.hyperparameters);
    }
  }
  if (group.responses.length === 1 && best.form.warps[0] && best.hyperparameters.logNugget > LOG_NOISY) {
    best = warpedOrNot(group, patterns, best);
  }
  const tuning = { form: best.form, hyperparameters: best.hyperparameters };
  const isThinned = group.responses.some(({ rows }) => rows.length > MOST_RUNS_TO_SEARCH);
  return isThinned ? refine(group, tuning, 2 * REFINE_EVALUATIONS) : tuning;
}
