/**
 * Noisy, rough and large problems. No trend or law represents their limits. Most are built around a chosen
 * minimiser at which the Karush–Kuhn–Tucker conditions hold, so that their optimum is known exactly.
 */
import { Random } from '../../../src/support/random.js';
import { dot, indexes } from '../../../src/support/vectors.js';
import { cube, define, sum, type BenchProblem } from './define.js';

const { abs, cos, exp, hypot, log, log1p, max, sqrt, tanh, PI } = Math;

const offsets = (x: number[], centre: number[]): number[] => x.map((value, i) => value - centre[i]);
const inside = (random: Random, size: number): number[] =>
  indexes(size).map(() => 0.2 + 0.6 * random.uniform());

/** A reflection, which mixes every parameter into every other. */
function mixer(random: Random, size: number): (u: number[]) => number[] {
  const normal = indexes(size).map(() => random.normal());
  return (u) => u.map((value, i) => value - (2 * normal[i] * dot(normal, u)) / dot(normal, normal));
}

/** A landscape that is 0 at the minimiser and positive elsewhere, on a slope down to a curved limit through it. */
function onALimit(
  name: string,
  size: number,
  landscape: (u: number[]) => number,
  more: Pick<BenchProblem, 'budget' | 'noise'>,
): BenchProblem {
  const random = new Random(size);
  const [minimiser, centre, mix] = [inside(random, size), inside(random, size), mixer(random, size)];
  const distance = (x: number[]): number => log1p(hypot(...offsets(x, centre)));
  const evaluate = (x: number[]): number[] => {
    const slack = 5 * (distance(minimiser) - distance(x));
    return [1 + landscape(mix(offsets(x, minimiser))) + tanh(slack), slack];
  };
  return define('hard', { name, box: cube(size, [0, 1]), optimum: 1, minimiser, evaluate, ...more });
}

const well = (u: number[]): number => 4 * (1 - exp(-3 * dot(u, u)));
const rippled = (u: number[]): number => sum(u.map((v) => 6 * v * v + 0.15 * (1 - cos(12 * PI * v))));
/** Rosenbrock's valley, with a tail that grows only as its root. */
const valley = (u: number[]): number =>
  sqrt(1 + sum(u.slice(1).map((v, i) => 100 * (2 * v - 4 * u[i] * (1 + u[i])) ** 2 + 4 * u[i] ** 2))) - 1;

/** The lightest wall whose panels, each helped by the next, bear their loads: one limit for each, or only the peak. */
function panels(
  name: string,
  size: number,
  reportsPeak: boolean,
  more: Pick<BenchProblem, 'budget' | 'noise'>,
): BenchProblem {
  const random = new Random(size, 1);
  const [minimiser, prices] = [inside(random, size), inside(random, size)];
  const strengths = (x: number[]): number[] => x.map((value, i) => value + 0.4 * x[(i + 1) % size]);
  const loads = strengths(minimiser);
  const mass = (x: number[]): number => dot(prices, strengths(x)) / dot(prices, loads);
  const evaluate = (x: number[]): number[] => {
    const usage = strengths(x).map((strength, i) => (loads[i] / strength) ** 1.5);
    const margins = usage.map((used, i) => (1 - used) * (1.5 + cos(4 * x[(i + 2) % size])));
    return [mass(x), ...(reportsPeak ? [1 - max(...usage)] : margins)];
  };
  return define('hard', { name, box: cube(size, [0.1, 1]), optimum: 1, minimiser, evaluate, ...more });
}

/** Like a car body: many gauges, a mass that is nearly their sum, and limits that each depend on a fifth of them. */
function body(size: number, limits: number, budget: number): BenchProblem {
  const random = new Random(size, limits);
  const minimiser = inside(random, size);
  // Each is concave, so the problem is convex. Every other limit is active.
  const gain = (value: number, i: number): number => log((value + 0.5) / (minimiser[i] + 0.5));
  const weights = indexes(limits).map(() =>
    indexes(size).map(() => (random.uniform() < 0.2 ? abs(random.normal()) / sqrt(size / 5) : 0)),
  );
  const costs = minimiser.map(
    (value, i) => sum(weights.map((row, j) => (j % 2 ? 0 : row[i]))) / (value + 0.5),
  );
  const evaluate = (x: number[]): number[] => {
    const [u, gains] = [offsets(x, minimiser), x.map(gain)];
    const mass = 1 + (dot(costs, u) + 0.1 * dot(u, u)) / sum(costs);
    return [mass, ...weights.map((row, j) => tanh(dot(row, gains) / 2) + (j % 2) * 0.2)];
  };
  return define('hard', {
    name: `body${size}`,
    box: cube(size, [0, 1]),
    optimum: 1,
    minimiser,
    evaluate,
    budget,
  });
}

export const HARD = [
  onALimit('noisy-well3', 3, well, { budget: 50, noise: [0.1, 0.05] }),
  panels('noisy-wall5', 5, true, { budget: 60, noise: [0.01, 0.03] }),
  onALimit('ripples6', 6, rippled, { budget: 80 }),
  onALimit('valley7', 7, valley, { budget: 80 }),
  panels('wall8', 8, true, { budget: 80 }),
  panels('panels24', 24, false, { budget: 120 }),
  body(124, 68, 250),
];
