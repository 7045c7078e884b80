/**
 * Finds outputs that follow a law exactly: a polynomial of degree one or two, or a power law with an offset, as a
 * mass, a ratio or the margin to a stress limit often does. Such an output needs no Gaussian process.
 */
import { addMultiple, dot } from '../../support/vectors.js';
import { read, scoped } from '../../tensor/index.js';
import type { Dataset } from '../data/dataset.js';
import type { Features } from '../data/features.js';
import { oriented, type Output } from '../data/output.js';
import { standardised, type Warp } from '../data/warp.js';
import { sampleOf } from '../gp/sample.js';
import { candidateMonomials, hasLogInputs, type Monomial, type Trend } from '../gp/trend.js';

/** Each order holds the terms of the one before. */
const ORDERS = ['linear', 'squares', 'products'] as const;

export interface Law {
  readonly order: (typeof ORDERS)[number];
  readonly logInputs: boolean;
  readonly warp: Warp | null;
}

/** By column. */
export type Laws = Readonly<Record<number, Law>>;

/** A law with its coefficients: the constant's, then those of the trend's monomials. */
export interface FittedLaw {
  readonly law: Law;
  readonly output: Output;
  readonly features: Features;
  readonly trend: Trend;
  readonly coefficients: Float64Array;
}

/** On the latent scale, the largest error with which a law may predict a run from the others. */
export const LAW_ERROR = 1e-9;
/** With fewer runs than this beyond its terms, a law could fit by chance. */
const LEAST_SPARE_RUNS = 3;
/** A term with less than this share of its length left is a combination of the others. */
const LEAST_NEW_SHARE = 1e-7;
/** A power law's offset lies beyond the values by between these shares of their span. */
const [LEAST_GAP, MOST_GAP] = [1e-9, 100];
/** The search for an offset gives up if this many steps leave this share of the variance, and else goes on to rounding. */
const [TRIAL_STEPS, HOPELESS, ALL_STEPS] = [12, 1e-3, 75];

/** An orthonormal basis of a trend's terms at some runs. */
interface Basis {
  readonly features: Features;
  readonly trend: Trend;
  readonly rows: number[];
  readonly vectors: Float64Array[];
  /** Each vector as a combination of the terms. */
  readonly mixtures: Float64Array[];
  /** By run, 1 − its leverage: a residual over this is the error of a prediction from the other runs. */
  readonly freedom: Float64Array;
}

/** Leaves in `values` what the basis cannot explain, and returns the share of each vector. */
function project({ vectors }: Pick<Basis, 'vectors'>, values: Float64Array): number[] {
  return vectors.map((vector) => {
    const share = dot(vector, values);
    addMultiple(values, vector, -share);
    return share;
  });
}

/** By Gram–Schmidt, which unlike the normal equations keeps a residual exact to rounding. */
function basisOf(data: Dataset, rows: number[], trend: Trend): Basis {
  const p = 1 + trend.monomials.length;
  const terms = scoped(() => read(sampleOf(data, rows, trend, []).columns));
  const [vectors, mixtures]: Float64Array[][] = [[], []];
  const freedom = new Float64Array(rows.length).fill(1);
  for (let term = 0; term < p; term++) {
    const vector = Float64Array.from(rows, (_, i) => terms[i * p + term]);
    const [whole, mixture] = [dot(vector, vector), new Float64Array(p).fill(1, term, term + 1)];
    project({ vectors }, vector).forEach((share, j) => addMultiple(mixture, mixtures[j], -share));
    const length = Math.sqrt(dot(vector, vector));
    if (!(length > LEAST_NEW_SHARE * Math.sqrt(whole))) continue;
    vectors.push(vector.map((entry) => entry / length));
    mixtures.push(mixture.map((entry) => entry / length));
    vector.forEach((entry, i) => (freedom[i] -= (entry / length) ** 2));
  }
  return { features: data.features, trend, rows, vectors, mixtures, freedom };
}

/** The warp that makes an output a plane in the basis, if its values lie on one `side` of an offset. */
function powerLawWarp(basis: Basis, output: Output, side: 1 | -1): Warp | undefined {
  const { values } = oriented(output);
  const sided = Float64Array.from(basis.rows, (row) => side * values[row]);
  const [least, most] = [Math.min(...sided), Math.max(...sided)];
  const unexplained = (logGap: number): number => {
    const logs = sided.map((value) => Math.log1p((value - least) / Math.exp(logGap)));
    const [, ...shares] = project(basis, logs);
    return dot(logs, logs) / dot(shares, shares);
  };
  // A golden-section search.
  let [low, high] = [LEAST_GAP, MOST_GAP].map((share) => Math.log(share * (most - least)));
  let best = low + 0.382 * (high - low);
  let bestValue = unexplained(best);
  for (let step = 1; step <= ALL_STEPS; step++) {
    const next = best + 0.382 * ((high - best > best - low ? high : low) - best);
    const value = unexplained(next);
    const worse = value < bestValue ? best : next;
    if (value < bestValue) [best, bestValue] = [next, value];
    if (worse < best) low = worse;
    else high = worse;
    if (step === TRIAL_STEPS && !(bestValue < HOPELESS)) return undefined;
  }
  // At this scale, asinh is the logarithm to the last digit.
  return { centre: side * (least - Math.exp(best)), scale: 1e-8 * Math.exp(best) };
}

function monomialsOf(data: Dataset, order: Law['order']): Monomial[] {
  const orderOf = ([i, j]: Monomial): number => (j === undefined ? 0 : i === j ? 1 : 2);
  return candidateMonomials(data.features).filter((term) => orderOf(term) <= ORDERS.indexOf(order));
}

function fitLaw(basis: Basis, raw: Output, law: Law): FittedLaw | undefined {
  const output = standardised(raw, law.warp);
  const residuals = Float64Array.from(basis.rows, (row) => output.transform.forward(raw.values[row]));
  const shares = project(basis, residuals);
  // A run that alone decides a term has no freedom, and then nothing checks that term.
  const isExact = residuals.every((residual, i) => Math.abs(residual) + 1e-15 < LAW_ERROR * basis.freedom[i]);
  if (!isExact) return undefined;
  const coefficients = new Float64Array(1 + basis.trend.monomials.length);
  shares.forEach((share, j) => addMultiple(coefficients, basis.mixtures[j], share));
  return { law, output, features: basis.features, trend: basis.trend, coefficients };
}

/** An output's runs, with a replicate left out: it would seem to confirm any law. */
function distinctRuns({ points }: Dataset, { rows, values }: Output, keys: string[]): number[] {
  const keyOf = (row: number): string => `${values[row]},${(keys[row] ??= points[row].join())}`;
  if (new Set(rows.map((row) => values[row])).size === rows.length) return rows;
  return [...new Map(rows.map((row) => [keyOf(row), row])).values()];
}

/** A journal can be edited by hand. Anything else that is wrong with a law shows when it is checked. */
function recalled(law: Law | undefined, mayWarp: boolean): Law | undefined {
  return ORDERS.includes(law?.order as Law['order']) && (mayWarp || !(law?.warp || law?.logInputs))
    ? law
    : undefined;
}

/**
 * The laws that some outputs follow. One that is remembered is only checked.
 * Others are looked for if `searches`, or if the remembered one has failed.
 */
export function findLaws(
  data: Dataset,
  outputs: Output[],
  remembered: Laws | undefined,
  { searches, mayWarp }: Record<'searches' | 'mayWarp', boolean>,
): FittedLaw[] {
  const [bases, keys] = [new Map<string, Basis | undefined>(), [] as string[]];
  const basisFor = (rows: number[], { order, logInputs }: Omit<Law, 'warp'>): Basis | undefined => {
    const monomials = monomialsOf(data, order);
    const key = [monomials.length, logInputs, rows].join();
    if (!bases.has(key)) {
      const isChecked = monomials.length > 0 && rows.length >= 1 + monomials.length + LEAST_SPARE_RUNS;
      bases.set(key, isChecked ? basisOf(data, rows, { logInputs, monomials, regressors: [] }) : undefined);
    }
    return bases.get(key);
  };
  const plain = ORDERS.map((order) => ({ order, logInputs: false, warp: null }));
  const logarithmic = { order: 'linear', logInputs: true } as const;

  return outputs.flatMap((output) => {
    const earlier = recalled(remembered?.[output.column], mayWarp);
    if (!earlier && !searches) return [];
    const rows = distinctRuns(data, output, keys);
    const attempt = (law: Law): FittedLaw | undefined => {
      const basis = basisFor(rows, law);
      return basis && fitLaw(basis, output, law);
    };
    for (const law of earlier ? [earlier, ...plain] : plain) {
      const fitted = attempt(law);
      if (fitted) return fitted;
    }
    const basis = mayWarp && hasLogInputs(data.features) && basisFor(rows, logarithmic);
    for (const side of basis ? ([1, -1] as const) : []) {
      const warp = powerLawWarp(basis as Basis, output, side);
      const fitted = warp && attempt({ ...logarithmic, warp });
      if (fitted) return fitted;
    }
    return [];
  });
}
