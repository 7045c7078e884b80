/** Under noise what counts is the true value of the recommendation, and no longer the best reading. */
import { logChallenge, logKnowledge, type Optimum } from '../../acquisition/noise/knowledge.js';
import { lagrangianAt, lagrangianNoise } from '../../acquisition/noise/lagrangian.js';
import { noiseEvidence, type NoiseEvidence } from '../../model/data/replicates.js';
import { noisyOutputs } from '../../model/diagnostics.js';
import { SAME_RUN } from '../domains/clearance.js';
import { wholeSpace, type Domain } from '../domains/domain.js';
import { maximisationOf } from '../fitted.js';
import { distinctStarts } from '../maximiser/maximisation.js';
import { maximise } from '../maximiser/maximise.js';
import { optimumAt, RECOMMENDATION_CHANCE } from '../recommend.js';
import type { Context, Strategy } from './strategy.js';

/** A better basin pays again with each later run that refines it. At most this many are counted on. */
const HORIZON = 5;
/** A search has this many starts. Their maxima count as one rival within a few times this distance. */
const [RIVALS, RIVAL_REACH] = [8, 0.005];

/** Undefined unless there is a run to beat, and the model finds some output noisy. */
function evidenceIn({ surrogate, goal }: Context): NoiseEvidence | undefined {
  const noisy = goal.aim === 'improvement' ? noisyOutputs(surrogate) : [];
  return noisy.length > 0 ? noiseEvidence(surrogate, noisy) : undefined;
}

/** Repeats the best run when the noise first outweighs the gain that is left, to learn whether it is only roughness. */
export const replicate: Strategy = {
  name: 'replicate',
  propose(context) {
    const { surrogate, goal } = context;
    const { observations, problem } = surrogate;
    const next = evidenceIn(context) === 'untested' && context.maximum();
    if (!next) return {};
    const noise = lagrangianNoise(surrogate, lagrangianAt(surrogate, next.point));
    if (Math.exp(next.value - goal.logUnit) >= noise) return {};
    const best = goal.ranking
      .map((row) => observations[row])
      .find(({ state, point }) => state === 'done' && problem.space.allows(point));
    return { point: best?.point };
  },
};

/** Unless a noise is stated, a search ends when every setting has been run. */
function isUsedUp({ surrogate, domain, maximum }: Context): boolean {
  return domain.space.size <= surrogate.points.length && !maximum();
}

/** Any setting may be run again, unless it has failed. */
function withReplicates({ domain, surrogate }: Context): Domain {
  const failed = surrogate.observations.filter(({ state }) => state === 'failed');
  return {
    ...domain,
    accepts: (point) => failed.every((run) => domain.space.distance(point, run.point) > SAME_RUN),
  };
}

/**
 * Once no run is expected to gain as much as the noise of one measurement: the run that adds most to the
 * recommendation. It comes before the trust region, whose few and close runs cannot see through such noise.
 */
export const knowledgeGradient: Strategy = {
  name: 'knowledge-gradient',
  propose(context) {
    const { surrogate, goal, settings, domain, runsLeft } = context;
    const evidence = evidenceIn(context);
    if (evidence !== 'stated' && (evidence !== 'seen' || isUsedUp(context))) return {};

    const [fitted, whole] = [{ surrogate, settings }, wholeSpace(domain.space)];
    // While runs are left the margins will shrink, so the optimum to learn about is the one on the limits.
    const point = optimumAt(fitted, goal, runsLeft > HORIZON ? 0.5 : RECOMMENDATION_CHANCE);
    if (!point) return {};
    const optimum: Optimum = { point, lagrangian: lagrangianAt(surrogate, point) };
    const noise = lagrangianNoise(surrogate, optimum.lagrangian);
    // While one measurement could show a gain on the runs so far, a user is better served by making that run.
    if (Math.exp((context.maximum()?.value ?? -Infinity) - goal.logUnit) >= noise) return {};
    const contest = maximisationOf(fitted, goal, logChallenge(surrogate, optimum), whole, goal.slacks());
    const maxima = maximise({ ...contest, anchors: [point, ...contest.anchors] }).slice(0, RIVALS);
    if (!(Math.exp(maxima[0].value) < noise)) return {};

    const starts = maxima.map((each) => ({ point: each.point, reach: RIVAL_REACH }));
    const rivals = distinctStarts(whole, starts, RIVALS).map((each) => each.point);
    const criterion = logKnowledge(surrogate, optimum, rivals, Math.min(runsLeft, HORIZON));
    // It has no ridge along the limits, so the ascent needs no slacks.
    const task = maximisationOf(fitted, goal, criterion, withReplicates(context), {
      ...goal.slacks(),
      count: 1,
    });
    const tried = maximise({ ...task, anchors: [point, ...rivals] });
    return { point: tried.find((each) => task.domain.accepts(each.point))?.point };
  },
};
