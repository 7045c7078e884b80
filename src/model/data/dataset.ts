import { isPassFail } from '../../problem/bounds.js';
import type { ParsedProblem } from '../../problem/problem.js';
import type { Observation, Point } from '../../problem/types.js';
import { completionOf } from './completion.js';
import { Features } from './features.js';
import { withoutWildValues } from './outliers.js';
import { withValues, type Measurements, type Output, type Role } from './output.js';
import { belowTies } from './ties.js';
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

/** Each output starts with no warp. Its predictor may give it another transform. */
export function datasetOf(problem: ParsedProblem, observations: Observation[], dropsWild: boolean): Dataset {
  const points = observations.map(({ point }) => point);
  const valuesIn = (column: number): Float64Array =>
    Float64Array.from(observations, ({ outputs, state }) => (state === 'pending' ? NaN : outputs[column]));
  const tamed = (raw: Measurements): Measurements =>
    dropsWild ? withoutWildValues(raw, points, problem.space) : raw;

  const unlimited = { min: -Infinity, max: Infinity, isVerdict: false, outliers: [] };
  const objective = { ...problem.objective, ...unlimited, role: 'objective' } as const;
  const constraints = problem.constraints.map(({ name, column, min, max }) => {
    const values = valuesIn(column);
    const sign = min > -Infinity ? 1 : -1;
    const isVerdict = isPassFail({ min, max }, values);
    const raw = withValues(
      { name, role: 'constraint', column, sign, min, max, isVerdict, outliers: [] },
      values,
    );
    if (isVerdict) return raw;
    const mirrored = values.map((value) => -value);
    return tamed({ ...raw, min: belowTies(values, min, points), max: -belowTies(mirrored, -max, points) });
  });
  const measured = [tamed(withValues(objective, valuesIn(objective.column))), ...constraints];

  const completion = completionOf(problem, observations, measured);
  const outputs = [...measured, ...(completion.varies ? [completion] : [])].map((raw) =>
    standardised(raw, null),
  );
  return {
    problem,
    observations,
    points,
    features: new Features(problem.parameters),
    outputs,
    latents: outputs.map(({ values, transform }) => values.map((value) => transform.forward(value))),
    lost: completion.rows.filter((row) => completion.values[row] === 0),
  };
}
