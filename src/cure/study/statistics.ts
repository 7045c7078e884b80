export interface Interval {
  readonly mean: number;
  readonly lower: number;
  readonly upper: number;
}

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** By linear interpolation between order statistics. */
export function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const position = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return below === above ? below : below + (position % 1) * (above - below);
}

/** P(|t| < √ν tan θ) for Student's t with ν degrees of freedom: Abramowitz and Stegun, 26.7.3 and 26.7.4. */
function centralProbability(angle: number, freedom: number): number {
  const isOdd = freedom % 2 === 1;
  let term = isOdd ? Math.cos(angle) : 1;
  let series = 0;
  for (let power = freedom % 2; power <= freedom - 2; power += 2) {
    series += term;
    term *= (Math.cos(angle) ** 2 * (power + 1)) / (power + 2);
  }
  return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * series) : Math.sin(angle) * series;
}

function studentQuantile975(freedom: number): number {
  let [low, high] = [0, Math.PI / 2];
  while (high - low > 1e-14) {
    const middle = (low + high) / 2;
    if (centralProbability(middle, freedom) < 0.95) low = middle;
    else high = middle;
  }
  return Math.sqrt(freedom) * Math.tan(low);
}

/** The mean with Student's 95% interval. One value has an interval of no width. */
export function meanInterval(values: readonly number[]): Interval {
  const count = values.length;
  const mean = sum(values) / count;
  if (count === 1) return { mean, lower: mean, upper: mean };
  const variance = sum(values.map((value) => (value - mean) ** 2)) / (count - 1);
  const margin = studentQuantile975(count - 1) * Math.sqrt(variance / count);
  return { mean, lower: mean - margin, upper: mean + margin };
}

/** The geometric mean of paired ratios of positive values, with its 95% interval. */
export function pairedRatio(numerators: readonly number[], denominators: readonly number[]): Interval {
  const { mean, lower, upper } = meanInterval(
    numerators.map((value, pair) => Math.log(value / denominators[pair])),
  );
  return { mean: Math.exp(mean), lower: Math.exp(lower), upper: Math.exp(upper) };
}
