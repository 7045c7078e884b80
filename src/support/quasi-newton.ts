/**
 * Projected BFGS with a weak Wolfe line search (Lewis and Overton, 2013), which copes with the
 * near-kinks that ECI has along a constraint's edge.
 *
 * It is a generator: it yields each point that it wants evaluated, so that a caller can step many
 * descents together and evaluate their points as one batch.
 */
import { addMultiple, clamp, dot } from './vectors.js';

export interface Evaluation {
  value: number;
  gradient: Float64Array;
}

export interface Iterate extends Evaluation {
  x: Float64Array;
}

/** Where a descent may go. */
export interface Region {
  /** The nearest point of the region, or undefined when none is found. It may overwrite `x`. */
  project(x: Float64Array): Float64Array | undefined;
  /** The outward normals of the walls that `x` touches. */
  walls(x: Float64Array): Float64Array[];
}

export interface DescentOptions {
  /** The length of the first step, before any curvature is known. */
  firstStep: number;
  /** No step is longer than this in any coordinate. */
  longestStep: number;
  /** Stop once steps gain, and promise, less than this. */
  tolerance: number;
  /** How many steps in a row must have gained less. The default is 1. */
  quietSteps?: number;
  maxEvaluations: number;
}

export type Descent = Generator<Float64Array, Iterate, Evaluation>;

const SUFFICIENT_DECREASE = 1e-4;
const SUFFICIENT_FLATTENING = 0.9;
const MAX_LINE_TRIALS = 10;
const MOST_GROWTH = 10;
/** Rounding in a step along a wall must not lift the point off it. */
const WALL_GRIP = 1e-11;

export function box(lower: ArrayLike<number>, upper: ArrayLike<number>): Region {
  return {
    project(x) {
      for (let i = 0; i < x.length; i++) {
        if (x[i] < lower[i] + WALL_GRIP) x[i] = lower[i];
        else if (x[i] > upper[i] - WALL_GRIP) x[i] = upper[i];
      }
      return x;
    },
    walls(x) {
      const normals: Float64Array[] = [];
      for (let i = 0; i < x.length; i++) {
        if (x[i] >= upper[i]) normals.push(axis(x.length, i, 1));
        if (x[i] <= lower[i]) normals.push(axis(x.length, i, -1));
      }
      return normals;
    },
  };
}

function axis(size: number, index: number, sign: number): Float64Array {
  const normal = new Float64Array(size);
  normal[index] = sign;
  return normal;
}

function difference(a: Float64Array, b: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = a[i] - b[i];
  return result;
}

/** A symmetric matrix times a vector. Zeros cost nothing, and a wall's normal is nearly all zeros. */
function times(matrix: Float64Array, vector: Float64Array, factor = 1): Float64Array {
  const size = vector.length;
  const product = new Float64Array(size);
  for (let j = 0; j < size; j++) {
    const weight = factor * vector[j];
    if (weight !== 0) for (let i = 0; i < size; i++) product[i] += weight * matrix[j * size + i];
  }
  return product;
}

function scaledIdentity(size: number, scale: number): Float64Array {
  const matrix = new Float64Array(size * size);
  for (let i = 0; i < size; i++) matrix[i * size + i] = scale;
  return matrix;
}

/** The quasi-Newton step that slides along the walls it would otherwise cross. */
function stepAlongWalls(
  inverseHessian: Float64Array,
  gradient: Float64Array,
  walls: Float64Array[],
): Float64Array {
  const step = times(inverseHessian, gradient, -1);
  // Gram–Schmidt in the matrix's metric: how a push on each held wall moves the point, given those before it.
  const held: { pushed: Float64Array; freedom: number }[] = [];
  // Walls that the gradient presses on come first: holding another may turn out needless after them.
  const open = [true, false].flatMap((first) => walls.filter((wall) => dot(wall, gradient) < 0 === first));
  for (;;) {
    const next = open.findIndex((wall) => dot(wall, step) > 0);
    if (next < 0) return step;
    const [wall] = open.splice(next, 1);
    const pushed = times(inverseHessian, wall);
    const whole = dot(wall, pushed);
    for (const other of held) addMultiple(pushed, other.pushed, -dot(wall, other.pushed) / other.freedom);
    const freedom = dot(wall, pushed);
    if (!(freedom > 1e-12 * whole)) continue;
    held.push({ pushed, freedom });
    addMultiple(step, pushed, -dot(wall, step) / freedom);
  }
}

function isUsable({ value, gradient }: Evaluation): boolean {
  return Number.isFinite(value) && Number.isFinite(dot(gradient, gradient));
}

interface Budget {
  left: number;
}

/** The length at which a step first met a wall, judged by how the region cut it short; Infinity if it met none. */
function firstWall(step: Float64Array, length: number, moved: Float64Array): number {
  let first = Infinity;
  for (let i = 0; i < step.length; i++) {
    const reached = moved[i] / step[i];
    if (reached > 0 && reached < 0.999 * length) first = Math.min(first, reached);
  }
  return first;
}

function* searchLine(
  from: Iterate,
  step: Float64Array,
  region: Region,
  longest: number,
  budget: Budget,
): Generator<Float64Array, Iterate | undefined, Evaluation> {
  let accepted: Iterate | undefined;
  let [short, long, length, wall] = [0, Infinity, Math.min(1, longest), Infinity];
  for (let trial = 0; trial < MAX_LINE_TRIALS && budget.left > 0; trial++) {
    const target = new Float64Array(step.length);
    for (let i = 0; i < step.length; i++) target[i] = from.x[i] + length * step[i];
    const x = region.project(target);
    const moved = x && difference(x, from.x);
    const slope = moved ? dot(from.gradient, moved) : 0;
    // A step that a wall bends uphill is shortened without an evaluation.
    let shrink = 0.25;
    if (x && moved && slope < 0) {
      budget.left--;
      const { value, gradient } = yield x;
      const enough = Math.min(from.value + SUFFICIENT_DECREASE * slope, accepted?.value ?? Infinity);
      if (isUsable({ value, gradient }) && value < enough) {
        accepted = { x, value, gradient };
        if (dot(gradient, moved) >= SUFFICIENT_FLATTENING * slope || length >= Math.min(longest, wall)) break;
        short = length;
        length = long < Infinity ? (short + long) / 2 : Math.min(4 * length, longest);
        continue;
      }
      if (value === accepted?.value) break;
      // The minimum of the parabola through both values and the first slope.
      const parabola = -slope / (2 * (value - from.value - slope));
      shrink = short > 0 ? 0.5 : parabola > 0.1 ? Math.min(parabola, 0.5) : 0.1;
    }
    long = length;
    // Stopping exactly at the wall lets the next step slide along it. Stopping short would only zigzag towards it.
    if (moved) wall = Math.min(wall, firstWall(step, length, moved));
    length = Math.max(short + shrink * (long - short), wall < long ? wall : 0);
    if (wall < long && wall > short && trial > 0) length = wall;
  }
  return accepted;
}

function updateInverseHessian(matrix: Float64Array, moved: Float64Array, turned: Float64Array): void {
  const curvature = dot(moved, turned);
  // BFGS soon corrects an estimate that is too large, but is slow to fix one that is too small, as it is along a
  // ridge after a first step across it. So the whole estimate may grow (Al-Baali, 1998).
  const pushed = times(matrix, turned);
  const growth = clamp(curvature / dot(turned, pushed), 1, MOST_GROWTH);
  // The update is moved · otherᵀ + other · movedᵀ.
  const half = (1 + (growth * dot(turned, pushed)) / curvature) / 2;
  const other = pushed.map((entry, i) => (half * moved[i] - growth * entry) / curvature);
  for (let i = 0, k = 0; i < moved.length; i++) {
    const [a, b] = [moved[i], other[i]];
    for (let j = 0; j < moved.length; j++, k++)
      matrix[k] = growth * matrix[k] + (a * other[j] + b * moved[j]);
  }
}

/** Minimises from `start`, which lies in the region, and returns the best point seen. */
export function* descend(start: Float64Array, region: Region, options: DescentOptions): Descent {
  const size = start.length;
  const budget = { left: options.maxEvaluations - 1 };
  let current: Iterate = { x: start, ...(yield start) };
  if (!isUsable(current)) return current;
  let inverseHessian: Float64Array | undefined;
  let quiet = 0;
  while (budget.left > 0) {
    const walls = region.walls(current.x);
    const step = stepAlongWalls(inverseHessian ?? scaledIdentity(size, 1), current.gradient, walls);
    if (!inverseHessian) {
      const norm = Math.sqrt(dot(step, step));
      for (let i = 0; i < size; i++) step[i] *= options.firstStep / norm;
    }
    const promise = -dot(current.gradient, step);
    if (!(promise > 0) || (quiet >= (options.quietSteps ?? 1) && promise < options.tolerance)) break;
    let widest = 0;
    for (let i = 0; i < size; i++) widest = Math.max(widest, Math.abs(step[i]));
    const next: Iterate | undefined = yield* searchLine(
      current,
      step,
      region,
      options.longestStep / widest,
      budget,
    );
    if (!next) break;
    const moved = difference(next.x, current.x);
    const turned = difference(next.gradient, current.gradient);
    // A coordinate held at a wall says nothing about the curvature of the others.
    for (let i = 0; i < size; i++) if (moved[i] === 0) turned[i] = 0;
    if (dot(moved, turned) > 0) {
      inverseHessian ??= scaledIdentity(size, dot(moved, moved) / dot(moved, turned));
      updateInverseHessian(inverseHessian, moved, turned);
    }
    quiet = current.value - next.value < options.tolerance ? quiet + 1 : 0;
    current = next;
  }
  return current;
}

/** Runs one descent to its end. */
export function minimise(descent: Descent, evaluate: (x: Float64Array) => Evaluation): Iterate {
  let state = descent.next();
  while (!state.done) state = descent.next(evaluate(state.value));
  return state.value;
}
