/** What the commands say of the gain that is left. */
import type { ParsedProblem } from '../problem/problem.js';
import { judgeGain, type GainEvidence } from '../report/gain.js';
import { outputUnit } from './columns.js';
import { rounded, withUnit } from './words.js';

/** `0.12 MPa`. */
export function gainText(problem: ParsedProblem, gain: number, digits = 2): string {
  return withUnit(rounded(gain, digits), outputUnit(problem, problem.objective.name));
}

/** Whether the model expects little of more runs, and can be trusted in that. */
export function isLittleLeft(evidence: GainEvidence): boolean {
  return ['slight', 'none'].includes(judgeGain(evidence).level);
}

function besides({ observations }: GainEvidence): string {
  return observations.some(({ state }) => state === 'pending') ? ', beyond the runs under way' : '';
}

/** The expected gain, and unless it is clearly worth a run, the verdict on going on. */
export function gainNote(evidence: GainEvidence): string {
  const { problem, gain } = evidence;
  const { level, headline, reason, isNegligible } = judgeGain(evidence);
  const expectation = isNegligible
    ? `The model expects no gain in ${problem.objective.name} from another run${besides(evidence)}.`
    : `The model expects another run to improve ${problem.objective.name} by ${gainText(problem, gain)}, on average${besides(evidence)}.`;
  if (level === 'clear') return expectation;
  return `${expectation} ${level === 'unsure' ? `${reason} ${headline}` : `${headline} ${reason}`}`;
}

/** Why `--stop-below` ends the search. It warns if the model has not earned that much trust. */
export function stopNote(evidence: GainEvidence, stopBelow: number): string {
  const { problem } = evidence;
  const { level, reason } = judgeGain(evidence);
  return (
    `The model expects no run to improve ${problem.objective.name} by ${gainText(problem, stopBelow, 12)} ` +
    `(--stop-below)${besides(evidence)}: the most is ${gainText(problem, evidence.gain)}.${level === 'unsure' ? ` ${reason}` : ''}`
  );
}

/** For runs that are all but certain to break a limit. `which` is as in `trial 21` or `suggestion 2 and 1 more`. */
export function futileNote(which: string): string {
  return (
    `${which}: all but certain to break a limit, as is every other untried setting that was found. ` +
    'It is not worth a run. To go on, widen the bounds, refine a step or ease a limit.'
  );
}
