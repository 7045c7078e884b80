/** Textbook formulas on plain arrays, as a reference that shares no code with the product. */
import { Random } from '../../src/support/random.js';

export const range = (count) => Array.from({ length: count }, (_, index) => index);
export const dot = (a, b) => a.reduce((sum, value, index) => sum + value * b[index], 0);
export const times = (matrix, vector) => matrix.map((row) => dot(row, vector));
export const kronecker = (a, b) =>
  a.flatMap((rowA) => b.map((rowB) => rowA.flatMap((x) => rowB.map((y) => x * y))));

/** Gauss–Jordan elimination with partial pivoting. */
export function invert(matrix) {
  const n = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...range(n).map((j) => Number(i === j))]);
  let logDet = 0;
  for (let k = 0; k < n; k++) {
    const largest = range(n)
      .slice(k)
      .reduce((a, b) => (Math.abs(rows[b][k]) > Math.abs(rows[a][k]) ? b : a));
    [rows[k], rows[largest]] = [rows[largest], rows[k]];
    const pivot = rows[k][k];
    logDet += Math.log(Math.abs(pivot));
    rows[k] = rows[k].map((value) => value / pivot);
    for (let i = 0; i < n; i++)
      if (i !== k) rows[i] = rows[i].map((value, j, row) => value - row[k] * rows[k][j]);
  }
  return { inverse: rows.map((row) => row.slice(n)), logDet };
}

const FAMILIES = {
  matern52: (r) => (1 + Math.sqrt(5) * r + (5 * r * r) / 3) * Math.exp(-Math.sqrt(5) * r),
  matern32: (r) => (1 + Math.sqrt(3) * r) * Math.exp(-Math.sqrt(3) * r),
  gaussian: (r) => Math.exp((-r * r) / 2),
};

export function correlations(points, { lengthScales, nugget }, kernel = 'matern52') {
  const scales = Object.values<number>(lengthScales);
  const between = (a, b) => FAMILIES[kernel](Math.hypot(...a.map((value, k) => (value - b[k]) / scales[k])));
  const R = points.map((a, i) => points.map((b, j) => between(a, b) + (i === j ? nugget : 0)));
  return { R, r: (x) => points.map((point) => between(x, point)) };
}

/** Universal kriging of y with the trend's terms F, one row for each run. */
export function kriging(R, F, y) {
  const { inverse, logDet } = invert(R);
  const solved = F[0].map((_, term) =>
    times(
      inverse,
      F.map((row) => row[term]),
    ),
  );
  const spread = invert(
    solved.map((column) =>
      F[0].map((_, term) =>
        dot(
          column,
          F.map((row) => row[term]),
        ),
      ),
    ),
  ).inverse;
  const beta = times(spread, times(solved, y));
  const residual = y.map((value, i) => value - dot(F[i], beta));
  const alpha = times(inverse, residual);
  const n = y.length;
  const variance = dot(residual, alpha) / n;
  const predict = (r, f) => {
    const u = times(solved, r).map((value, term) => f[term] - value);
    return {
      mean: dot(f, beta) + dot(r, alpha),
      share: 1 - dot(r, times(inverse, r)) + dot(u, times(spread, u)),
    };
  };
  const logLikelihood = -(n * Math.log(2 * Math.PI * variance) + logDet + n) / 2;
  return { inverse, beta, residual, alpha, variance, predict, logLikelihood };
}

export const ones = (count) => range(count).map(() => [1]);

export const PROBLEM = {
  parameters: { u: { min: 10, max: 30 }, v: { min: -1, max: 1 } },
  minimize: 'y',
  constraints: { z: { min: 0.1 } },
} as const;

/** Rough enough that the fitted length-scales are short, and R is well conditioned. */
export function wavyRuns(count, seed = 1) {
  const random = new Random(seed);
  return range(count).map(() => {
    const [u, v] = [10 + 20 * random.uniform(), 2 * random.uniform() - 1];
    const z = Math.sin(0.45 * u) * Math.cos(4 * v);
    return { u, v, y: 5 + 2 * z + Math.cos(0.4 * u + 3 * v), z };
  });
}

export const relativeError = (value, reference) =>
  Math.abs(value - reference) / Math.max(1, Math.abs(reference));

/** A model's means and standard deviations at one setting, by output. */
export async function predictAt(model, setting) {
  const scores = await model.score(
    Object.fromEntries(Object.entries(setting).map(([name, value]) => [name, [value]])),
  );
  const first = (columns) => Object.fromEntries(Object.keys(columns).map((name) => [name, columns[name][0]]));
  return { mean: first(scores.mean), sd: first(scores.sd) };
}
