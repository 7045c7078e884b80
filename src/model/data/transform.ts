import type { Bounds } from '../../problem/bounds.js';
import type { Tensor } from '../../tensor/index.js';

/** Means and standard deviations at m points, each [m, 1]. */
export interface Marginal {
  readonly mean: Tensor;
  readonly sd: Tensor;
}

/** A {@link Marginal} as plain arrays. */
export type Moments = Readonly<Record<keyof Marginal, Float64Array>>;

/** Medians and 95% intervals, in the user's units. */
export type Intervals = Record<'predicted' | 'lower' | 'upper', number[]>;

/** The map between an output's own values and the latent scale, on which the model takes it to be normal. */
export interface Transform {
  forward(value: number): number;
  inverse(latent: number): number;
  /** log |d latent / d value|. Summed over runs, it makes likelihoods under different transforms comparable. */
  logSlope(value: number): number;
  /** The lower and upper latent limits. */
  limits(bounds: Bounds): [number, number];
  /** A graph from a latent marginal to the mean and standard deviation in the user's units. */
  momentsGraph(): (latent: Marginal) => Marginal;
  intervals(latent: Moments): Intervals;
  /** What a latent step of 1 is in the output's unit, or in that of its warp. */
  readonly spread: number;
  /** The lowest latent value that the output's range allows. */
  readonly floor: number;
  /** In the user's units and sign. */
  readonly warp?: { centre: number; scale: number };
}
