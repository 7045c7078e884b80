/** Whether an expected gain is worth another run: the one rule of the report and of the commands. */
import type { Suspect } from '../api/types.js';
import { bestObservation, type ParsedProblem } from '../problem/problem.js';
import type { Observation } from '../problem/types.js';
import { deviation } from '../support/vectors.js';
import { counted } from '../support/wording.js';
import { RUNS_TO_JUDGE } from './accuracy.js';
import { withoutSuspects } from './doubts.js';
import type { Tone } from './markup.js';

/** As shares of the objective's scale: a gain that is worth a run, the least that may be, and one lost in rounding. */
const CLEAR_GAIN = 0.01;
const SLIGHT_GAIN = 0.001;
const NO_GAIN = 1e-6;
/** With fewer runs than this for each parameter, a model that expects nothing may just have seen nothing. */
const RUNS_PER_PARAMETER = 5;

/** With less chance than this of meeting the limits, a run is no longer a bet. */
export const LEAST_CHANCE = 0.01;

export interface GainEvidence {
  readonly problem: ParsedProblem;
  readonly observations: readonly Observation[];
  /** The most that a next run is expected to gain, in the objective's unit. */
  readonly gain: number;
  /** Whether the runs are in the order in which they were made, as a study's are. */
  readonly isInOrder?: boolean;
  /** Whether the model fails to predict some output of runs that it has not seen. */
  readonly predictsPoorly?: boolean;
  readonly suspects?: readonly Suspect[];
}

export interface GainVerdict {
  /** `unsure`: little is expected, but the model may well be wrong. */
  readonly level: 'clear' | 'unsure' | 'slight' | 'none';
  readonly tone: Tone;
  readonly headline: string;
  /** It follows a sentence that gives the gain. */
  readonly reason: string;
  /** Whether the gain is too small for its digits to mean anything. */
  readonly isNegligible: boolean;
  /** The gain as a share of the best value, if the objective stays on one side of 0. */
  readonly share?: number;
}

export function judgeGain(evidence: GainEvidence): GainVerdict {
  const { problem, observations, gain, suspects = [] } = evidence;
  const { column } = problem.objective;
  // One wrong entry would otherwise set the scale.
  const finished = withoutSuspects(problem, observations, suspects).filter(({ state }) => state === 'done');
  const values = finished.map(({ outputs }) => outputs[column]).filter((value) => !Number.isNaN(value));
  const bestOf = (runs: readonly Observation[]): number =>
    runs[bestObservation(problem, runs)]?.outputs[column] ?? NaN;
  const best = bestOf(finished);
  const size = values.every((value) => value * best > 0) ? Math.abs(best) : Infinity;
  const scale = Math.min(size, deviation(values));
  const verdict = (level: GainVerdict['level'], headline: string, reason = ''): GainVerdict => ({
    level,
    tone: level === 'clear' ? 'good' : level === 'none' ? 'plain' : 'fair',
    headline,
    reason,
    isNegligible: gain < NO_GAIN * scale,
    ...(size < Infinity && { share: gain / size }),
  });

  if (gain >= CLEAR_GAIN * scale) return verdict('clear', 'It is worth going on.');
  if (suspects.some(({ isLeftOut }) => !isLeftOut)) {
    const reason = 'But it takes a value as true that may be a mistake.';
    return verdict('unsure', 'It is too early to stop.', reason);
  }
  if (evidence.predictsPoorly) {
    const reason = 'But it does not yet predict well, so it may be missing better settings.';
    return verdict('unsure', 'It is too early to stop.', reason);
  }
  const { freeDimension, size: settings } = problem.space;
  if (finished.length < Math.min(Math.max(RUNS_TO_JUDGE, RUNS_PER_PARAMETER * freeDimension), settings / 2)) {
    const reason = `But ${counted(finished.length, 'run')} leave most settings unseen.`;
    return verdict('unsure', 'It is too early to stop.', reason);
  }
  const earlier = bestOf(finished.slice(0, -Math.max(3, freeDimension)));
  if (evidence.isInOrder && !(Math.abs(earlier - best) < CLEAR_GAIN * scale)) {
    const reason = 'That is little, but the last few runs still brought a clear gain.';
    return verdict('unsure', 'A few more runs are worth trying.', reason);
  }
  if (gain >= SLIGHT_GAIN * scale)
    return verdict('slight', 'Go on only if small gains matter.', 'Weigh that against the cost of a run.');
  return verdict(
    'none',
    'More runs are unlikely to help much.',
    'That holds within these bounds and limits, and a model cannot rule out a narrow optimum far from every run.',
  );
}
