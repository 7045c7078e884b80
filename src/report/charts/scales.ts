import { axisOf } from '../../problem/axis.js';
import type { PlotOptions } from '../../support/svg.js';
import { clamp, quantile } from '../../support/vectors.js';
import type { Sweep } from '../effects.js';
import { titleOf } from '../../support/wording.js';
import { digitsFor, number, shortened } from '../format.js';
import type { Output } from '../runs.js';

/** One side of a chart. */
export interface Scale {
  readonly title: string;
  readonly domain: readonly [number, number];
  readonly isLog: boolean;
  /** Whether its ticks are names, none of which can be left out. */
  readonly isNamed?: boolean;
  readonly ticks: readonly number[];
  readonly label: (tick: number) => string;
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

function numericScale(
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
  const isWordy = stepsOf(5).some((tick) => label(tick).length > 5);
  return {
    title: isLog ? `${title}, log scale` : title,
    domain,
    isLog,
    label,
    ticks: isLog ? logSteps(...domain) : stepsOf(isWordy ? 3 : 5),
  };
}

export function runScale(count: number): Scale {
  const scale = numericScale('run', 0.5, count + 0.5, { pad: 0.02, leastStep: 1 });
  return { ...scale, ticks: scale.ticks.filter((tick) => tick >= 1 && tick <= count) };
}

export const CHANCE_SCALE: Omit<Scale, 'title'> = {
  domain: [-0.06, 1.06],
  isLog: false,
  ticks: [0, 0.5, 1],
  label: (tick) => `${100 * tick}%`,
};

/** Values this many times the width of the middle 80% beyond it would flatten the rest. */
const WILD = 6;

/** A scale that holds most of `values`, and all of `kept`. It is logarithmic if they span many factors of ten. */
export function outputScale(output: Output, values: readonly number[], kept: readonly number[] = []): Scale {
  if (output.isPassFail)
    return {
      title: output.name,
      domain: [-0.5, 1.5],
      isLog: false,
      ticks: [0, 1],
      label: (tick) => (tick ? 'pass' : 'fail'),
    };
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  const always = kept.filter(Number.isFinite);
  const [low, high] = [quantile(sorted, 0.1), quantile(sorted, 0.9)];
  const isLog = sorted[0] > 0 && always.every((value) => value > 0) && high > 300 * low;
  const reach =
    isLog || low === high ? Infinity : WILD * (Math.max(high, ...always) - Math.min(low, ...always));
  const tame = sorted.filter((value) => value >= low - reach && value <= high + reach);
  const ends = [...tame.slice(0, 1), ...tame.slice(-1), ...always];
  return numericScale(
    titleOf(output),
    ends.length ? Math.min(...ends) : 0,
    ends.length ? Math.max(...ends) : 1,
    { isLog, pad: 0.07 },
  );
}

export const limitsOf = ({ limit, isPassFail }: Output): number[] =>
  limit && !isPassFail ? [limit.min, limit.max].filter(Number.isFinite) : [];

/** A parameter's side of a chart. A choice stands at its place among those shown. */
export interface ParameterScale extends Scale {
  /** NaN for a choice that is not shown. */
  place(coordinate: number): number;
}

export function parameterScale({ parameter, coordinates, isDiscrete }: Sweep): ParameterScale {
  const title = titleOf(parameter);
  if (parameter.kind === 'choice') {
    return {
      title,
      domain: [-0.5, coordinates.length - 0.5],
      isLog: false,
      isNamed: true,
      ticks: [...coordinates.keys()],
      label: (tick) => shortened(String(parameter.choices[coordinates[tick]]), 14),
      place: (coordinate) => (coordinates.includes(coordinate) ? coordinates.indexOf(coordinate) : NaN),
    };
  }
  const axis = axisOf(parameter);
  const place = (coordinate: number): number => axis.toNumber(coordinate);
  const pad = isDiscrete ? 0.5 / (coordinates.length - 1) : 0;
  const scale = numericScale(title, place(coordinates[0]), place(coordinates.at(-1)!), {
    isLog: parameter.log,
    pad,
    leastStep: parameter.step,
  });
  return {
    ...scale,
    place,
    ticks: isDiscrete && coordinates.length <= 6 ? coordinates.map(place) : scale.ticks,
  };
}

export const within = ({ domain }: Scale, value: number): number => clamp(value, ...domain);

export function plotScale({ domain, isLog }: Scale): PlotOptions['x'] {
  return { type: isLog ? 'log' : 'linear', domain, axis: null };
}
