/** Why a value is doubted, in words that the report and the commands share. */
import type { Suspect } from '../api/types.js';
import type { ParsedProblem } from '../problem/problem.js';
import type { Observation } from '../problem/types.js';
import { digitsFor } from './format.js';

function predictionText({ lower, upper }: Suspect): string {
  const [low, high] = [lower, upper].map((end) =>
    Number(end.toPrecision(Math.min(6, digitsFor(end, upper - lower, 1)))),
  );
  return low === high ? `about ${low}` : `${low} to ${high}`;
}

/** What follows the output's name: `is 224 MPa, where the other runs predict 21 to 24. Is it a typing error for 22.4?` */
export function doubtText({ objective, constraints }: ParsedProblem, suspect: Suspect): string {
  const { output, value, reason, likely } = suspect;
  if (reason === 'code') return `is ${value}, which looks like a code for "no value".`;
  const unit = [objective, ...constraints].find(({ name, unit }) => name === output && unit)?.unit;
  const why =
    reason === 'impossible'
      ? 'outside the range that the problem gives for it'
      : reason === 'decimals'
        ? 'with more decimals than the other runs have'
        : `where the other runs predict ${predictionText(suspect)}`;
  const question = likely === undefined ? '' : ` Is it a typing error for ${likely}?`;
  return `is ${value}${unit ? ` ${unit}` : ''}, ${why}.${question}`;
}

export function treatmentText({ isLeftOut, takenAs }: Suspect): string {
  if (takenAs !== undefined)
    return `The model takes it as ${Number(takenAs.toPrecision(3))}, a little better than the rest.`;
  return isLeftOut ? 'The model was fitted without it.' : 'The model takes it as true.';
}

/** The runs as if the doubted values had not been measured. */
export function withoutSuspects(
  { outputs: names }: ParsedProblem,
  observations: readonly Observation[],
  suspects: readonly Suspect[],
): Observation[] {
  const runs = [...observations];
  for (const { run, output } of suspects) {
    const outputs = runs[run].outputs.map((value, column) => (names[column] === output ? NaN : value));
    runs[run] = { ...runs[run], outputs };
  }
  return runs;
}

/** The way to correct a value in a table. */
export function cellCorrection({ reason }: Suspect): string {
  return reason === 'code'
    ? 'If it was not measured, leave the cell empty.'
    : 'If it is wrong, correct the cell or leave it empty.';
}
