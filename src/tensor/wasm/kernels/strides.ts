/** Walks over tensors of any rank. Positions and steps count numbers. */
import { wasm } from '../module.js';
import { call } from './kernel.js';

/** The step along each axis, after leading axes are added up to `rank`. An axis of size 1 broadcasts: its step is 0. */
export function stepsOf(shape: number[], rank = shape.length): number[] {
  const steps: number[] = [];
  for (let axis = 0; axis < rank; axis++) steps.push(0);
  for (let axis = shape.length - 1, step = 1; axis >= 0; step *= shape[axis--]) {
    if (shape[axis] !== 1) steps[axis + rank - shape.length] = step;
  }
  return steps;
}

type Visit = (
  rows: number,
  columns: number,
  a: number,
  aRow: number,
  aColumn: number,
  b: number,
  bRow: number,
  bColumn: number,
) => void;

/** Visits, in order, the matrices that the last two axes of a shape make, with their positions in two operands. */
export function forEachMatrix(
  shape: number[],
  aSteps: number[],
  bSteps: number[],
  visit: Visit,
  axis = 0,
  a = 0,
  b = 0,
): void {
  const left = shape.length - axis;
  if (left === 0) visit(1, 1, a, 0, 0, b, 0, 0);
  else if (left === 1) visit(1, shape[axis], a, 0, aSteps[axis], b, 0, bSteps[axis]);
  else if (left === 2)
    visit(shape[axis], shape[axis + 1], a, aSteps[axis], aSteps[axis + 1], b, bSteps[axis], bSteps[axis + 1]);
  else {
    for (let i = 0; i < shape[axis]; i++) {
      forEachMatrix(shape, aSteps, bSteps, visit, axis + 1, a + i * aSteps[axis], b + i * bSteps[axis]);
    }
  }
}

const copyMatrix: Visit = (rows, columns, from, fromRow, fromColumn, to, toRow, toColumn) => {
  // A short inner loop is mostly overhead.
  if (columns < 4 && rows > columns)
    copyMatrix(columns, rows, from, fromColumn, fromRow, to, toColumn, toRow);
  else
    call(
      wasm.copyMatrix,
      rows,
      columns,
      8 * from,
      8 * fromRow,
      8 * fromColumn,
      8 * to,
      8 * toRow,
      8 * toColumn,
    );
};

/** Copies a block of this shape within `heap.values`. */
export function copyBlock(
  shape: number[],
  from: number,
  fromSteps: number[],
  to: number,
  toSteps: number[],
): void {
  forEachMatrix(shape, fromSteps, toSteps, copyMatrix, 0, from, to);
}
