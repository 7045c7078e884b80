/**
 * Minimises gᵀp + ½ pᵀBp + PENALTY · Σ max(0, −(c + Ap)) over a box, by a primal-dual interior-point method.
 * The penalty gives a step even where the linearised constraints c + Ap ≥ 0 contradict each other.
 */
import { dot } from '../../support/vectors.js';
import { cholesky, replayed, solveTriangular, tf } from '../../tensor/index.js';

export interface QuadraticProgramme {
  /** [d, d] */
  readonly hessian: Float64Array;
  readonly gradient: Float64Array;
  /** The rows of A, and c. */
  readonly normals: Float64Array[];
  readonly values: number[];
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Far above any multiplier, since objective and constraints both have a spread of about 1. */
export const PENALTY = 1e4;
const MOST_ITERATIONS = 60;
const LEAST_GAP = 1e-13;
/** The share of the way to the nearest bound that a step may go. */
const BOUNDARY_SHARE = 0.995;

type Solver = (...values: ArrayLike<number>[]) => Float64Array[];

/** A graph for (matrix + Aᵀ diag(weights) A)⁻¹ · right. */
function newtonGraph(rows: number, d: number): Solver {
  return replayed(
    [
      [d, d],
      [rows, d],
      [rows, 1],
      [d, 1],
    ],
    (matrix, A, weights, right) => {
      const factor = cholesky(tf.add(matrix, tf.matMul(tf.mul(A, weights), A, true)));
      return [solveTriangular(factor, solveTriangular(factor, right), true)];
    },
  );
}

/** A solver that keeps its graphs, so it lasts as long as the scope in which it is used. */
export function quadraticSolver(): (
  programme: QuadraticProgramme,
) => Record<'step' | 'multipliers', Float64Array> {
  const graphs: Solver[] = [];
  return ({ hessian, gradient, normals, values, lower, upper }) => {
    const [d, rows] = [gradient.length, normals.length];
    const solve = (graphs[rows] ??= newtonGraph(Math.max(rows, 1), d));
    const A = new Float64Array(Math.max(rows, 1) * d);
    normals.forEach((normal, j) => A.set(normal, j * d));
    // Four kinds of slack, each with a multiplier: of the constraints, their violations, and the two bounds.
    const [excess, below, above] = [rows, 2 * rows, 2 * rows + d];
    const count = 2 * (rows + d);
    const [slack, dual, slackStep, dualStep] = [1, 1, 0, 0].map((start) =>
      new Float64Array(count).fill(start),
    );
    const step = lower.map((least, i) => (least + upper[i]) / 2);
    for (let i = 0; i < d; i++) slack[below + i] = slack[above + i] = (upper[i] - lower[i]) / 2;
    for (let j = 0; j < rows; j++) {
      const value = values[j] + dot(normals[j], step);
      [slack[j], slack[excess + j]] = [Math.max(value, 0) + 0.1, Math.max(-value, 0) + 0.1];
      dual[excess + j] = PENALTY - dual[j];
    }
    const [weights, pulls] = [new Float64Array(Math.max(rows, 1)), new Float64Array(rows)];
    for (let iteration = 0, length = 0; iteration < MOST_ITERATIONS; iteration++) {
      const gap = dot(slack, dual) / count;
      if (gap < LEAST_GAP) break;
      // A long step shows that the path is easy to follow, so the next aims further along it.
      const target = gap * Math.max(0.01, 0.4 * (1 - length));
      const matrix = hessian.slice();
      const right = gradient.map((slope, i) => -slope - dot(hessian.subarray(i * d, (i + 1) * d), step));
      for (let i = 0; i < d; i++) {
        matrix[i * (d + 1)] += dual[below + i] / slack[below + i] + dual[above + i] / slack[above + i];
        right[i] += target / slack[below + i] - target / slack[above + i];
      }
      for (let j = 0; j < rows; j++) {
        const [own, other] = [j, excess + j];
        weights[j] = 1 / (slack[own] / dual[own] + slack[other] / dual[other]);
        pulls[j] = target / dual[own] - slack[own] - target / dual[other] + slack[other];
        const force = dual[j] + weights[j] * pulls[j];
        for (let i = 0; i < d; i++) right[i] += force * A[j * d + i];
      }
      const [move] = solve(matrix, A, weights, right);
      if (!Number.isFinite(dot(move, move))) break;
      for (let j = 0; j < rows; j++) {
        dualStep[j] = weights[j] * (pulls[j] - dot(normals[j], move));
        dualStep[excess + j] = -dualStep[j];
      }
      for (let i = 0; i < d; i++) [slackStep[below + i], slackStep[above + i]] = [move[i], -move[i]];
      length = 1;
      for (let k = 0; k < count; k++) {
        if (k < below) slackStep[k] = (target - slack[k] * (dual[k] + dualStep[k])) / dual[k];
        else dualStep[k] = (target - dual[k] * (slack[k] + slackStep[k])) / slack[k];
        const fall = Math.max(-slackStep[k] / slack[k], -dualStep[k] / dual[k]);
        if (fall > 0) length = Math.min(length, BOUNDARY_SHARE / fall);
      }
      for (let i = 0; i < d; i++) step[i] += length * move[i];
      for (let k = 0; k < count; k++) {
        slack[k] += length * slackStep[k];
        dual[k] += length * dualStep[k];
      }
    }
    return { step, multipliers: dual.slice(0, rows) };
  };
}
