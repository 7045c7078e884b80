import { dot } from '../support/vectors.js';

/** normal · x ≤ offset, or = offset. The normal has length 1. */
export interface Plane {
  readonly normal: Float64Array;
  readonly offset: number;
  readonly isEquality: boolean;
}

/** A plane that is met to within this distance is left alone. */
const TOLERANCE = 1e-14;
/** A normal with less than this squared length outside the others' span depends on them. */
const DEPENDENT = 1e-20;

function addScaled(target: Float64Array, scale: number, vector: Float64Array): void {
  for (let index = 0; index < target.length; index++) target[index] += scale * vector[index];
}

/** The span of some vectors, as their QR factorisation by Gram and Schmidt. */
export class Span {
  private readonly basis: Float64Array[] = [];
  private readonly columns: number[][] = [];

  /** Splits a vector into its coordinates in the orthonormal basis, and the rest. */
  split(vector: Float64Array): { along: number[]; rest: Float64Array } {
    const rest = vector.slice();
    const along = this.basis.map((unit) => {
      const share = dot(unit, rest);
      addScaled(rest, -share, unit);
      return share;
    });
    return { along, rest };
  }

  /** From coordinates in the basis to multiples of the vectors that were added. */
  multiples(along: readonly number[]): number[] {
    const result = [...along];
    for (let column = result.length - 1; column >= 0; column--) {
      result[column] /= this.columns[column][column];
      for (let row = 0; row < column; row++) result[row] -= result[column] * this.columns[column][row];
    }
    return result;
  }

  /** Adds a vector of length about 1, unless it depends on the others. */
  add({ along, rest }: ReturnType<Span['split']>): void {
    const squares = dot(rest, rest);
    if (!(squares > DEPENDENT)) return;
    const length = Math.sqrt(squares);
    for (let index = 0; index < rest.length; index++) rest[index] /= length;
    this.basis.push(rest);
    this.columns.push([...along, length]);
  }

  truncate(count: number): void {
    this.basis.length = this.columns.length = count;
  }
}

/** The plane or face of the box that `x` is farthest beyond, as an inequality. */
function mostBroken(x: Float64Array, planes: readonly Plane[], top: Float64Array): Plane | undefined {
  let worst = TOLERANCE;
  let plane: Plane | undefined;
  let face = -1;
  for (const each of planes) {
    const excess = dot(each.normal, x) - each.offset;
    const distance = each.isEquality ? Math.abs(excess) : excess;
    if (distance > worst) [worst, plane] = [distance, each];
  }
  for (let index = 0; index < x.length; index++) {
    const distance = Math.max(-x[index], x[index] - top[index]);
    if (distance > worst) [worst, face] = [distance, index];
  }
  if (face >= 0) {
    const normal = new Float64Array(x.length);
    normal[face] = Math.sign(x[face]);
    return { normal, offset: x[face] > 0 ? top[face] : 0, isEquality: false };
  }
  if (plane === undefined || dot(plane.normal, x) > plane.offset) return plane;
  return { normal: plane.normal.map((each) => -each), offset: -plane.offset, isEquality: true };
}

/**
 * The nearest point to `target` that meets the planes and has 0 ≤ x ≤ top, or undefined if there is none.
 * This is Goldfarb and Idnani's dual active-set method with the identity as its Hessian.
 */
export function nearestPoint(
  target: Float64Array,
  planes: readonly Plane[],
  top: Float64Array,
): Float64Array | undefined {
  const x = target.slice();
  const active: { plane: Plane; multiplier: number }[] = [];
  const span = new Span();
  for (let round = 0; round < 10 * (x.length + planes.length) + 10; round++) {
    const plane = mostBroken(x, planes, top);
    if (plane === undefined) return x;
    for (let multiplier = 0; ;) {
      const parts = span.split(plane.normal);
      const rates = span.multiples(parts.along);
      const squares = dot(parts.rest, parts.rest);
      let step = squares > DEPENDENT ? (dot(plane.normal, x) - plane.offset) / squares : Infinity;
      let leaving = -1;
      active.forEach((held, index) => {
        if (held.plane.isEquality || rates[index] <= TOLERANCE) return;
        if (held.multiplier / rates[index] < step) [step, leaving] = [held.multiplier / rates[index], index];
      });
      if (!Number.isFinite(step)) return undefined;
      if (squares > DEPENDENT) addScaled(x, -step, parts.rest);
      active.forEach((held, index) => (held.multiplier -= step * rates[index]));
      multiplier += step;
      if (leaving < 0) {
        active.push({ plane, multiplier });
        span.add(parts);
        break;
      }
      active.splice(leaving, 1);
      span.truncate(leaving);
      for (const held of active.slice(leaving)) span.add(span.split(held.plane.normal));
    }
  }
  return undefined;
}
