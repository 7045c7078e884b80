import type { Bounds } from '../problem/bounds.js';
import type { PlotOptions } from '../support/svg.js';
import { clamp, nearestRankQuantile } from '../support/vectors.js';
import { digitsFor, number } from './format.js';

/** One axis of a chart. */
export interface Scale {
  readonly title: string;
  readonly domain: readonly [number, number];
  readonly isLog: boolean;
  /** Whether its ticks are names, none of which can be left out. */
  readonly isNamed?: boolean;
  readonly ticks: readonly number[];
  readonly label: (tick: number) => string;
}

export interface OutputScale extends Scale {
  /** The part of the axis that meets the output's limits, if the chart is to mark it. */
  readonly limit?: Bounds;
}

/** The multiples of a round step within an interval: about `count` of them. */
export function roundSteps(low: number, high: number, count: number, least = 0): number[] {
  const rough = Math.max(least, (high - low) / count);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= 0.8 * rough)!;
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: length || 0 }, (_, index) => Number(((first + index) * step).toPrecision(14)));
}

function logSteps(low: number, high: number): number[] {
  const decades = Math.log10(high / low);
  if (decades < 1) return roundSteps(low, high, 4);
  if (decades > 2.5)
    return roundSteps(Math.log10(low), Math.log10(high), 5, 1).map((power) => Number(`1e${power}`));
  const first = Math.floor(Math.log10(low));
  return [0, 1, 2, 3]
    .flatMap((power) => [1, 3].map((digit) => Number(`${digit}e${first + power}`)))
    .filter((tick) => tick >= low && tick <= high);
}

export function numericScale(
  title: string,
  low: number,
  high: number,
  { isLog = false, pad = 0, leastStep = 0 },
): Scale {
  const [to, from] = isLog ? [Math.log, Math.exp] : [Number, Number];
  const width = to(high) - to(low);
  const room = width > 1e-11 * Math.abs(to(high)) ? pad * width : 0.1 * Math.abs(to(high)) || 1;
  const domain =
    room === 0 ? ([low, high] as const) : ([from(to(low) - room), from(to(high) + room)] as const);
  const label = (tick: number): string => number(tick, isLog ? 6 : digitsFor(tick, domain[1] - domain[0], 4));
  const stepsOf = (count: number): number[] => roundSteps(...domain, count, leastStep);
  const hasLongLabels = stepsOf(5).some((tick) => label(tick).length > 5);
  return {
    title: isLog ? `${title}, log scale` : title,
    domain,
    isLog,
    label,
    ticks: isLog ? logSteps(...domain) : stepsOf(hasLongLabels ? 3 : 5),
  };
}

export function runScale(count: number): Scale {
  const scale = numericScale('run', 0.5, count + 0.5, { pad: 0.02, leastStep: 1 });
  return { ...scale, ticks: scale.ticks.filter((tick) => tick >= 1 && tick <= count) };
}

/** A value is left off the scale if it lies beyond the middle 80% of the values by this many times their width. */
const OUTLIER_WIDTHS = 6;

/** A scale that holds most of `values`, and all of `kept`. It is logarithmic if they span many factors of ten. */
export function valueScale(title: string, values: readonly number[], kept: readonly number[] = []): Scale {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  const always = kept.filter(Number.isFinite);
  const [low, high] = [nearestRankQuantile(sorted, 0.1), nearestRankQuantile(sorted, 0.9)];
  const isLog = sorted[0] > 0 && always.every((value) => value > 0) && high > 300 * low;
  const reach =
    isLog || low === high
      ? Infinity
      : OUTLIER_WIDTHS * (Math.max(high, ...always) - Math.min(low, ...always));
  const shown = sorted.filter((value) => value >= low - reach && value <= high + reach);
  const ends = [...shown.slice(0, 1), ...shown.slice(-1), ...always];
  return numericScale(title, ends.length ? Math.min(...ends) : 0, ends.length ? Math.max(...ends) : 1, {
    isLog,
    pad: 0.07,
  });
}

/** The finite ends of a limit. */
export const limitsOf = ({ limit }: { limit?: Bounds }): number[] =>
  limit ? [limit.min, limit.max].filter(Number.isFinite) : [];

export const within = ({ domain }: Scale, value: number): number => clamp(value, ...domain);

export function plotScale({ domain, isLog }: Scale): PlotOptions['x'] {
  return { type: isLog ? 'log' : 'linear', domain, axis: null };
}
