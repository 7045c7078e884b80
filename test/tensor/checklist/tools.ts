import { expect } from 'vitest';
import { Random } from '../../../src/support/random.js';
import { constant, read, replayed, tf, type Float64Backend, type Tensor } from '../../../src/tensor/index.js';

/** A backend is asked for inside each test, so that one that cannot load fails tests and not their collection. */
export type GetBackend = () => Float64Backend;

/** A tensor as plain numbers. */
export interface Plain {
  shape: number[];
  values: number[];
}

export const toTensor = ({ values, shape }: Plain): Tensor => constant(values, shape);
export const toPlain = (tensor: Tensor): Plain => ({ shape: tensor.shape, values: [...read(tensor)] });

export function uniform(shape: number[], seed: number, low = -1, high = 1): Plain {
  const random = new Random(seed);
  const length = shape.reduce((size, side) => size * side, 1);
  return { shape, values: Array.from({ length }, () => low + (high - low) * random.uniform()) };
}

/** Runs a graph on plain inputs. Recorded at zeros and replayed at the inputs, it must give the same bits. */
function evaluateAll(
  backend: GetBackend,
  graph: (...inputs: Tensor[]) => Tensor[],
  inputs: Plain[],
): Plain[] {
  return backend().run(() => {
    const results = graph(...inputs.map(toTensor)).map(toPlain);
    const replay = replayed(
      inputs.map(({ shape }) => shape),
      graph,
    );
    replay(...inputs.map(({ values }) => values.map(() => 0)));
    replay(...inputs.map(({ values }) => values)).forEach((values, i) =>
      expectClose(values, results[i].values, 0),
    );
    return results;
  });
}

export function evaluate(
  backend: GetBackend,
  graph: (...inputs: Tensor[]) => Tensor,
  ...inputs: Plain[]
): Plain {
  return evaluateAll(backend, (...tensors) => [graph(...tensors)], inputs)[0];
}

/** Expects |actual − expected| ≤ tolerance × max(1, |expected|) everywhere, or the very same NaN or infinity. */
export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance: number): void {
  expect(actual.length).toBe(expected.length);
  for (let i = 0; i < expected.length; i++) {
    const error = Math.abs(actual[i] - expected[i]) / Math.max(1, Math.abs(expected[i]));
    if (error <= tolerance || Object.is(actual[i], expected[i])) continue;
    expect.fail(`Element ${i} is ${actual[i]}, not ${expected[i]}.`);
  }
}

/**
 * Compares the gradient of a random weighting of the graph's output with differences of fourth order, along a
 * random direction in each input. The default tolerance is well below float32's rounding.
 */
export function expectGradients(
  backend: GetBackend,
  graph: (...inputs: Tensor[]) => Tensor,
  inputs: Plain[],
  { step = 2e-4, tolerance = 2e-9 } = {},
): void {
  const weighted = (...tensors: Tensor[]): Tensor => {
    const output = graph(...tensors);
    return tf.sum(tf.mul(output, toTensor(uniform(output.shape, 99))));
  };
  const gradients = evaluateAll(backend, (...tensors) => tf.grads(weighted)(tensors), inputs);
  inputs.forEach((input, which) => {
    const direction = uniform(input.shape, 100 + which).values;
    const at = (steps: number): number => {
      const values = input.values.map((value, i) => value + steps * step * direction[i]);
      const moved = inputs.with(which, { shape: input.shape, values });
      return backend().run(() => read(weighted(...moved.map(toTensor)))[0]);
    };
    const expected = (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * step);
    const actual = gradients[which].values.reduce((sum, slope, i) => sum + slope * direction[i], 0);
    expect(gradients[which].shape).toEqual(input.shape);
    expectClose([actual], [expected], tolerance);
  });
}
