import { CorboError } from '../support/errors.js';
import { constant, logConstrainedImprovement, read, selectBackend } from '../tensor/index.js';

/**
 * The log of the exact expected constrained improvement, in units of the objective's standard deviation:
 * log E[max(0, a − y) · 1(z ≥ b)] for standard normal y and z with correlation `rho`.
 *
 * @param a (y_min − μ_y) / σ_y
 * @param b (c − μ_z) / σ_z, for the constraint z ≥ c
 * @example
 * logEci(0, 0, 0); // log(φ(0) / 2) = −1.612…
 */
export function logEci(a: number, b: number, rho: number): number {
  if (!Number.isFinite(a) || !Number.isFinite(b) || !(Math.abs(rho) <= 1)) {
    throw new CorboError(
      'data',
      `logEci got a = ${a}, b = ${b} and rho = ${rho}. Give finite a and b, and rho from -1 to 1.`,
    );
  }
  const backend = selectBackend({ backend: 'wasm', threads: 1, flops: 0 });
  return backend.run(() => read(logConstrainedImprovement(constant([a]), constant([b]), constant([rho])))[0]);
}
