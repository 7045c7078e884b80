import type { Slacks } from '../../acquisition/eci/slacks.js';
import type { Features } from '../../model/data/features.js';
import type { Point } from '../../problem/types.js';
import type { Random } from '../../support/random.js';
import { read, type Float64Backend, type Tensor } from '../../tensor/index.js';
import type { Domain } from '../domains/domain.js';

/** What to maximise, and where. */
export interface Maximisation {
  /** From features [m, D] to a value for each point, on a scale where 0.01 is a small gain. */
  readonly graph: (x: Tensor, blur?: Tensor) => Tensor;
  /** The same task as a gain under limits. The graph's `blur` is a variance that is added to each limit's slack. */
  readonly slacks: Slacks<Tensor>;
  readonly domain: Domain;
  /** Promising points, best first. */
  readonly anchors: Point[];
  readonly features: Features;
  readonly backend: Float64Backend;
  /** The number of runs in the model, which sets the memory that a candidate takes. */
  readonly runs: number;
  readonly random: Random;
}

export interface Scored {
  readonly point: Point;
  readonly value: number;
}

export interface Start {
  readonly point: Point;
  /** How far from the point the graph's value is expected to change. */
  readonly reach: number;
}

export function byValue(a: Scored, b: Scored): number {
  return b.value > a.value ? 1 : b.value < a.value ? -1 : 0;
}

/** The entries with their values, best first. */
export function scoreEntries<T extends { point: Point }>(task: Maximisation, entries: T[]): (T & Scored)[] {
  const scored: (T & Scored)[] = [];
  task.backend.forEachChunk(entries.length, task.runs, (start, end) => {
    const values = read(
      task.graph(task.features.encode(entries.slice(start, end).map(({ point }) => point))),
    );
    for (let i = 0; i < values.length; i++) {
      scored[start + i] = Object.assign(entries[start + i], {
        value: Number.isNaN(values[i]) ? -Infinity : values[i],
      });
    }
  });
  return scored.sort(byValue);
}

export function scorePoints(task: Maximisation, points: Point[]): Scored[] {
  const entries = points.map((point) => ({ point }));
  return scoreEntries(task, entries);
}

/** The first few starts, passing over any within reach of an earlier one: those would find the same maximum. */
export function distinctStarts({ space }: Domain, starts: Start[], count: number): Start[] {
  const chosen: Start[] = [];
  for (const start of starts) {
    if (chosen.length === count) break;
    if (chosen.every(({ point, reach }) => space.distance(point, start.point) > 4 * reach))
      chosen.push(start);
  }
  return chosen;
}
