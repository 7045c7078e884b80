/**
 * Least-squares polynomials over a search space, with the degree chosen by leave-one-out error.
 *
 * A term is a product with one factor for each parameter: a Legendre polynomial for a range, and for
 * choices the indicator of one of them, which counts as degree 1. Terms enter a QR factorisation in order
 * of degree, so one pass gives the residuals e and leverages h, and so the errors e / (1 − h), of every degree.
 */
import type { Parameter, Point } from '../../problem/types.js';

/** For each parameter, the degree of its Legendre polynomial or the index of its choice. 0 is the factor 1. */
type Term = number[];

export interface Polynomial {
  readonly terms: Term[];
  readonly weights: number[];
}

export interface PolynomialFit extends Polynomial {
  readonly degree: number;
  /** The leave-one-out RMS error of each degree that was tried, from 0. */
  readonly errors: number[];
}

const HIGHEST_DEGREE = 12;
const MOST_TERMS = 1_000;
/** How far a polynomial may stray beyond the values of the runs, in multiples of their range. */
const MOST_OVERSHOOT = 2;

function* termsOfDegree(parameters: readonly Parameter[], degree: number): Generator<Term> {
  if (degree === 0) yield parameters.map(() => 0);
  if (degree === 0 || parameters.length === 0) return;
  const [first, ...rest] = parameters;
  const highest = first.kind === 'range' ? degree : first.choices.length - 1;
  for (let factor = 0; factor <= highest; factor++) {
    const spent = first.kind === 'range' ? factor : Math.min(factor, 1);
    for (const tail of termsOfDegree(rest, degree - spent)) yield [factor, ...tail];
  }
}

function factorsAt(parameters: readonly Parameter[], point: Point): number[][] {
  return parameters.map((parameter, index) => {
    if (parameter.kind === 'choice') {
      return parameter.choices.map((_, choice) => Number(choice === 0 || choice === point[index]));
    }
    const x = 2 * point[index] - 1;
    const legendre = [1, x];
    for (let n = 1; n < HIGHEST_DEGREE; n++) {
      legendre.push(((2 * n + 1) * x * legendre[n] - n * legendre[n - 1]) / (n + 1));
    }
    return legendre;
  });
}

function termValue(term: Term, factors: number[][]): number {
  let product = 1;
  for (let index = 0; index < term.length; index++) product *= factors[index][term[index]];
  return product;
}

export function polynomialAt(
  { terms, weights }: Polynomial,
  parameters: readonly Parameter[],
  point: Point,
): number {
  const factors = factorsAt(parameters, point);
  let sum = 0;
  for (let index = 0; index < terms.length; index++) sum += weights[index] * termValue(terms[index], factors);
  return sum;
}

/** Takes from `vector` its part along a unit vector, and returns the size of that part. */
function deflate(vector: Float64Array, unit: Float64Array): number {
  let along = 0;
  for (let row = 0; row < vector.length; row++) along += unit[row] * vector[row];
  for (let row = 0; row < vector.length; row++) vector[row] -= along * unit[row];
  return along;
}

const norm = (vector: Float64Array): number => Math.sqrt(vector.reduce((sum, x) => sum + x * x, 0));

/** A least-squares fit that grows by a column at a time, by modified Gram–Schmidt. */
class GrowingFit {
  private readonly q: Float64Array[] = [];
  /** By column. */
  private readonly r: number[][] = [];
  private readonly projections: number[] = [];
  private readonly residuals: Float64Array;
  private readonly leverages: Float64Array;
  private readonly heldOut: Float64Array;

  constructor(values: readonly number[]) {
    this.residuals = Float64Array.from(values);
    this.heldOut = Float64Array.from(values);
    this.leverages = new Float64Array(values.length);
  }

  /** Adds a column, which it overwrites, unless the earlier ones already span it. */
  add(column: Float64Array): boolean {
    const size = norm(column);
    const parts = this.q.map((unit) => deflate(column, unit));
    const rest = norm(column);
    if (!(rest > 1e-6 * size)) return false;
    const unit = column.map((x) => x / rest);
    this.q.push(unit);
    this.r.push([...parts, rest]);
    this.projections.push(deflate(this.residuals, unit));
    unit.forEach((x, row) => {
      const leverage = (this.leverages[row] += x * x);
      // A run that alone fixes a term, such as the only one with some choice, is predicted without that term.
      if (leverage < 1 - 1e-8) this.heldOut[row] = this.residuals[row] / (1 - leverage);
    });
    return true;
  }

  get leaveOneOutError(): number {
    return norm(this.heldOut) / Math.sqrt(this.heldOut.length);
  }

  weights(): number[] {
    const weights = [...this.projections];
    for (let column = weights.length - 1; column >= 0; column--) {
      weights[column] /= this.r[column][column];
      for (let row = 0; row < column; row++) weights[row] -= this.r[column][row] * weights[column];
    }
    return weights;
  }
}

function take<T>(items: Iterable<T>, most: number): T[] | undefined {
  const taken: T[] = [];
  for (const item of items) if (taken.push(item) > most) return undefined;
  return taken;
}

/** The fewest runs that {@link fitPolynomial} needs. */
export function fewestRuns(parameters: readonly Parameter[]): number {
  return Math.ceil(1.5 * (1 + [...termsOfDegree(parameters, 1)].length));
}

/**
 * The polynomial, of degree 1 or more, that best predicts runs left out. It has at most two terms for three runs.
 * Cross-validation cannot see where there are no runs, so a degree that swings wildly at `probes` is passed over.
 */
export function fitPolynomial(
  parameters: readonly Parameter[],
  points: readonly Point[],
  values: readonly number[],
  probes: readonly Point[] = [],
): PolynomialFit {
  const factors = points.map((point) => factorsAt(parameters, point));
  const fit = new GrowingFit(values);
  const room = Math.min(MOST_TERMS, points.length / 1.5);
  const terms: Term[] = [];
  const errors: number[] = [];
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const isTame = (polynomial: Polynomial): boolean =>
    probes.every((probe) => {
      const value = polynomialAt(polynomial, parameters, probe);
      return Math.max(least - value, value - most) <= MOST_OVERSHOOT * (most - least);
    });
  let best: Omit<PolynomialFit, 'errors'> = { degree: 0, terms: [], weights: [] };
  // Two degrees past the best, since an even or an odd function gains nothing from every other degree.
  for (let degree = 0; degree <= Math.min(HIGHEST_DEGREE, best.degree + 2); degree++) {
    const added = take(termsOfDegree(parameters, degree), degree > 1 ? room - terms.length : Infinity);
    if (!added) break;
    for (const term of added) {
      if (fit.add(Float64Array.from(factors, (run) => termValue(term, run)))) terms.push(term);
    }
    errors.push(fit.leaveOneOutError);
    const roundOff = 1e-12 * errors[0];
    const polynomial = { degree, terms: [...terms], weights: fit.weights() };
    const isBetter = errors[degree] < errors[best.degree] - roundOff;
    if (degree <= 1 || (isBetter && isTame(polynomial))) best = polynomial;
  }
  return { ...best, errors };
}
