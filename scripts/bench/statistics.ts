import { median as finiteMedian } from 'simple-statistics';
import { average } from '../../src/support/vectors.js';

/** Through logarithms, since a product of many regrets would underflow. */
export function geometricMean(values: readonly number[]): number {
  return Math.exp(average(values.map(Math.log)));
}

/** Infinite when half of the values or more are. */
export function median(values: readonly number[]): number {
  const infinite = values.filter((value) => value === Infinity).length;
  return 2 * infinite >= values.length ? Infinity : finiteMedian(values);
}

/** The item of least `value`; the first of them in a tie. */
export function least<Item>(items: readonly Item[], value: (item: Item) => number): Item {
  return items.reduce((best, item) => (value(item) < value(best) ? item : best));
}
