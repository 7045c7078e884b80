import fc from 'fast-check';
import { CYCLE_BOUNDS, type Corner, type Cycle } from '../../src/cure/cycle.js';

const between = ({ min, max }: { min: number; max: number }): fc.Arbitrary<number> =>
  fc.integer({ min: 0, max: 1000 }).map((share) => min + ((max - min) * share) / 1000);

export const anyCycle: fc.Arbitrary<Cycle> = fc.record({
  T1: between(CYCLE_BOUNDS.T1),
  t1: between(CYCLE_BOUNDS.t1),
  T2: between(CYCLE_BOUNDS.T2),
  t2: between(CYCLE_BOUNDS.t2),
});

export const programme = (...corners: [minutes: number, celsius: number][]): Corner[] =>
  corners.map(([minutes, celsius]) => ({ minutes, celsius }));

/** Ramps of 2.5 K/min, with 60 minutes at 116 °C and 120 at 177 °C. */
export const MANUFACTURER = programme(
  [0, 20],
  [38.4, 116],
  [98.4, 116],
  [122.8, 177],
  [242.8, 177],
  [305.6, 20],
);

export function ovenAt(corners: readonly Corner[], minutes: number): number {
  const next = Math.max(
    1,
    corners.findIndex((corner) => corner.minutes >= Math.min(minutes, corners.at(-1)!.minutes)),
  );
  const [from, to] = [corners[next - 1], corners[next]];
  return (
    from.celsius + ((to.celsius - from.celsius) * (minutes - from.minutes)) / (to.minutes - from.minutes)
  );
}

/** The constants of Lee, Loos and Springer, apart from the simulator's own copy. */
export function rateConstants(celsius: number): [number, number, number] {
  const RT = 8.314462618 * (celsius + 273.15);
  return [2.101e9 * Math.exp(-80700 / RT), -2.014e9 * Math.exp(-77800 / RT), 1.96e5 * Math.exp(-56600 / RT)];
}

export function cureRate(cure: number, celsius: number): number {
  const [k1, k2, k3] = rateConstants(celsius);
  return cure <= 0.3 ? (k1 + k2 * cure) * (1 - cure) * (0.47 - cure) : k3 * (1 - cure);
}

/** The largest fourth difference of evenly spaced values: next to nothing for a smooth curve, and large at a jump or kink. */
export function roughness(values: readonly number[]): number {
  const difference = (list: readonly number[]): number[] =>
    list.slice(1).map((value, index) => value - list[index]);
  return Math.max(...difference(difference(difference(difference(values)))).map(Math.abs));
}
