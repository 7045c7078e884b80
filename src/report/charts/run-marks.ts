import type { Mark, Plotter } from '../../support/svg.js';
import type { Run, Status } from '../runs.js';
import { COLOURS } from './colours.js';
import type { Key } from './legend.js';
import { within, type Scale } from '../scales.js';

export interface Dot {
  readonly run: Run;
  readonly x: number;
  readonly y: number;
}

/** Past this many, dots are small and have no tooltips. */
const MANY_DOTS = 300;

const KINDS = {
  feasible: 'feasible',
  infeasible: 'infeasible',
  breaksRule: 'infeasible',
  incomplete: 'other',
  pending: 'other',
  failed: 'failed',
} as const satisfies Record<Status, Key>;

export const radiusFor = (count: number): number =>
  count > 3 * MANY_DOTS ? 1.8 : count > MANY_DOTS ? 2.3 : 3.5;

export function starMark({ Plot }: Plotter, { status }: Run, x: number, y: number, radius = 7): Mark {
  return Plot.dot([[x, y]], {
    symbol: 'star',
    r: radius,
    fill: status === 'feasible' ? COLOURS.best : 'white',
    stroke: COLOURS.ink,
    strokeWidth: 1,
  });
}

/** Runs as dots, with the leader as a star, and the keys that explain them. One off the scale is put at its edge. */
export function runMarks(
  plotter: Plotter,
  all: readonly Dot[],
  scales: { x: Scale; y: Scale },
  leader: Run | undefined,
): { marks: Mark[]; keys: Key[] } {
  const dots = all
    .filter(({ x, y }) => !Number.isNaN(x + y))
    .map(({ run, x, y }) => {
      const placed = { run, x: within(scales.x, x), y: within(scales.y, y) };
      const isOff = placed.x !== x || placed.y !== y;
      return { ...placed, isOff, kind: KINDS[run.status] };
    });
  const styles = {
    other: { stroke: COLOURS.other, symbol: 'square' },
    infeasible: { stroke: COLOURS.infeasible, fill: 'white', fillOpacity: 0.6 },
    failed: { stroke: COLOURS.ink, symbol: 'times' },
    feasible: { fill: COLOURS.feasible, stroke: 'white', strokeWidth: 0.6 },
  } as const;
  const common = {
    x: 'x',
    y: 'y',
    r: radiusFor(dots.length),
    strokeWidth: dots.length > MANY_DOTS ? 0.9 : 1.3,
    title: dots.length > MANY_DOTS ? undefined : ({ run }: Dot) => `Run ${run.number}`,
  };
  const marks = Object.entries(styles).flatMap(([kind, style]) =>
    [false, true].map((isOff) => {
      const some = dots.filter((dot) => dot.kind === kind && dot.isOff === isOff);
      return some.length > 0
        ? plotter.Plot.dot(some, { ...common, ...style, ...(isOff && { symbol: 'diamond' }) })
        : null;
    }),
  );
  const star = dots.find(({ run }) => run === leader);
  const keys = dots.flatMap(({ kind, isOff }): Key[] => (isOff ? [kind, 'offScale'] : [kind]));
  if (!star) return { marks, keys };
  return {
    marks: [...marks, starMark(plotter, star.run, star.x, star.y)],
    keys: [...keys, starKey(star.run)],
  };
}

export const starKey = ({ status }: Run): Key =>
  status === 'feasible' ? 'best' : status === 'infeasible' ? 'nearest' : 'latest';
