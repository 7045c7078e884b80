import { availableParallelism } from 'node:os';
import type { Target } from '../markdown.js';
import { problemNamed, type BenchProblem } from '../problems.js';
import { cube, define, sum } from '../problems/define.js';

export interface Context {
  readonly python: string;
  /** Small sizes, to check that the benchmark works. Its figures mean nothing. */
  readonly quick: boolean;
}

/** What one part of the benchmark found. */
export interface Section {
  readonly title: string;
  /** Markdown: the method, and the figures. */
  readonly paragraphs: string[];
  readonly targets: Target[];
}

export const CORES = availableParallelism();
/** Each peer is tried with these, and its best time counts. */
export const THREAD_COUNTS = [...new Set([1, Math.ceil(CORES / 2), CORES])];

export const HARTMANN = problemNamed('hartmann6');

/** A problem of any size, in which every parameter matters: ripples about a centre, inside balls that overlap. */
export function ripples(dimension: number, constraints = 1): BenchProblem {
  const centre = 0.3;
  return define('tuning', {
    name: `ripples${dimension}`,
    box: cube(dimension, [0, 1]),
    optimum: -dimension,
    minimiser: new Array<number>(dimension).fill(centre),
    evaluate: (x) => [
      sum(x.map((value) => 4 * (value - centre) ** 2 - Math.cos(9 * (value - centre)))),
      ...Array.from(
        { length: constraints },
        (_, j) =>
          Math.sqrt(dimension / 3) - Math.hypot(...x.map((value, i) => value - Math.sin(j * (i + 1)) ** 2)),
      ),
    ],
  });
}

/** The wall-clock seconds that `work` takes. */
export async function timed(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}
