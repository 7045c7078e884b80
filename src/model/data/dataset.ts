import { isPassFail } from '../../problem/bounds.js';
import type { ParsedProblem } from '../../problem/problem.js';
import type { Box, Observation, Point } from '../../problem/types.js';
import { completionOf } from './completion.js';
import { Features } from './features.js';
import { statedNoise } from './noise.js';
import { codedRuns, impossibleRuns, without, withoutWildValues, type Cell } from './outliers.js';
import { isMeasured, UNBOUNDED, withValues, type Measurements, type Output, type Role } from './output.js';
import { withTies } from './ties.js';
import { standardised } from './warp.js';

/** The runs as the model sees them. */
export interface Dataset {
  readonly problem: ParsedProblem;
  readonly observations: Observation[];
  readonly points: Point[];
  readonly features: Features;
  /** By column. */
  readonly outputs: Output[];
  /** By column and run. A parent has its posterior mean where only its child was measured. */
  readonly latents: Float64Array[];
  /** Runs that gave no result that can be judged. */
  readonly lost: number[];
}

export function withRole({ outputs }: Dataset, role: Role): Output[] {
  return outputs.filter((output) => output.role === role);
}

export function pendingRows({ observations }: Dataset): number[] {
  return observations.flatMap(({ state }, row) => (state === 'pending' ? [row] : []));
}

/** The dataset with an output under another transform. */
export function withOutput<D extends Dataset>(data: D, output: Output, latent?: Float64Array): D {
  latent ??= output.values.map((value) => output.transform.forward(value));
  return {
    ...data,
    outputs: data.outputs.with(output.column, output),
    latents: data.latents.with(output.column, latent),
  };
}

/**
 * Each output starts with no warp. Its predictor may give it another transform.
 * With `slips`, those are left out, and so are other values that cannot be true.
 */
export function datasetOf(
  problem: ParsedProblem,
  observations: Observation[],
  slips?: readonly Cell[],
  window?: Box,
): Dataset {
  const points = observations.map(({ point }) => point);
  const valuesIn = (column: number): Float64Array =>
    Float64Array.from(observations, ({ outputs, state }) => (state === 'pending' ? NaN : outputs[column]));
  const wild: number[][] = [];
  const screened = (raw: Measurements): Measurements => {
    if (!slips) return raw;
    const slipped = slips.flatMap(({ column, row }) => (column === raw.column ? [row] : []));
    const mistyped = without(raw, [...slipped, ...impossibleRuns(raw)]);
    // A mistyped value says nothing of its settings. A code or a wild value may mark settings that give no result.
    const kept = withoutWildValues(without(mistyped, codedRuns(raw)), points, problem.space);
    wild[raw.column] = kept.outliers.filter((row) => isMeasured(mistyped, row) && !isMeasured(kept, row));
    return kept;
  };

  const unlimited = { ...UNBOUNDED, isVerdict: false, outliers: [] };
  const noise = statedNoise(problem.objective, observations);
  const objective = { ...problem.objective, ...unlimited, noise, role: 'objective' } as const;
  const constraints = problem.constraints.map((constraint) => {
    const { name, column, min, max, range } = constraint;
    const values = valuesIn(column);
    const sign = min > -Infinity ? 1 : -1;
    const isVerdict = isPassFail({ min, max }, values);
    const raw = withValues(
      { name, role: 'constraint', column, sign, min, max, range, isVerdict, outliers: [] },
      values,
    );
    return isVerdict
      ? raw
      : screened(withTies({ ...raw, noise: statedNoise(constraint, observations) }, points));
  });
  const measured = [screened(withValues(objective, valuesIn(objective.column))), ...constraints];

  const completion = completionOf(problem, observations, (column, row) => wild[column]?.includes(row));
  const outputs = [...measured, ...(completion.varies ? [completion] : [])].map((raw) =>
    standardised(raw, null),
  );
  return {
    problem,
    observations,
    points,
    features: new Features(problem.parameters, points, window),
    outputs,
    latents: outputs.map(({ values, transform }) => values.map((value) => transform.forward(value))),
    lost: completion.rows.filter((row) => completion.values[row] === 0),
  };
}
