import { average, dot } from '../../support/vectors.js';

export interface LinearFit {
  /** One for each predictor; 0 for one that adds nothing to those before it. */
  slopes: number[];
  residuals: number[];
  /** Each residual as it would be had its row been left out of the fit. */
  heldOut: number[];
  /** The number of rows beyond those that the fit needs. */
  spareRows: number;
}

function centred(values: readonly number[]): number[] {
  const mean = average(values);
  return values.map((value) => value - mean);
}

/** Fits `target` by a constant and a multiple of each predictor, by Gram and Schmidt. */
export function fitLinear(target: readonly number[], predictors: readonly (readonly number[])[]): LinearFit {
  const basis: { unit: number[]; mix: number[] }[] = [];
  /** What the basis leaves of some values, and how much of each predictor was taken away. */
  const project = (values: readonly number[]): { rest: number[]; taken: number[] } => {
    const rest = centred(values);
    const taken = predictors.map(() => 0);
    for (const { unit, mix } of basis) {
      const share = dot(rest, unit);
      for (let row = 0; row < rest.length; row++) rest[row] -= share * unit[row];
      for (let at = 0; at < taken.length; at++) taken[at] += share * mix[at];
    }
    return { rest, taken };
  };
  predictors.forEach((predictor, index) => {
    const { rest, taken } = project(predictor);
    const length = Math.hypot(...rest);
    if (!(length > 1e-9 * Math.hypot(...predictor))) return;
    const mix = taken.map((share, at) => (Number(at === index) - share) / length);
    basis.push({ unit: rest.map((value) => value / length), mix });
  });
  const { rest, taken } = project(target);
  const leverage = (row: number): number =>
    basis.reduce((sum, { unit }) => sum + unit[row] ** 2, 1 / rest.length);
  const mean = average(target);
  return {
    slopes: taken,
    residuals: rest,
    // A row that alone fixes a slope cannot be predicted from the others.
    heldOut: rest.map((value, row) =>
      leverage(row) > 1 - 1e-9 ? target[row] - mean : value / (1 - leverage(row)),
    ),
    spareRows: target.length - basis.length - 1,
  };
}
