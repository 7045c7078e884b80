import { CorboError } from '../support/errors.js';

/** The paper's two change points: temperatures in °C, times in minutes. */
export type Cycle = { readonly T1: number; readonly t1: number; readonly T2: number; readonly t2: number };

/** A corner of an oven's programme, which runs in straight lines from one corner to the next. */
export interface Corner {
  readonly minutes: number;
  readonly celsius: number;
}

export const CYCLE_NAMES = ['T1', 't1', 'T2', 't2'] as const;
const ROOM_CELSIUS = 20;
const CYCLE_MINUTES = 205;

/** Above this the resin decomposes, which the kinetics know nothing of. */
const HOTTEST_OVEN_CELSIUS = 250;

/** The box that the paper searches, and in which the deformation is calibrated. */
export const CYCLE_BOUNDS = {
  T1: { min: 125, max: 180, unit: '°C' },
  t1: { min: 10, max: 110, unit: 'min' },
  T2: { min: 150, max: 180, unit: '°C' },
  t2: { min: 120, max: 200, unit: 'min' },
} as const;

export function cornersOf({ T1, t1, T2, t2 }: Cycle): Corner[] {
  return [
    { minutes: 0, celsius: ROOM_CELSIUS },
    { minutes: t1, celsius: T1 },
    { minutes: t2, celsius: T2 },
    { minutes: CYCLE_MINUTES, celsius: ROOM_CELSIUS },
  ];
}

export function isInsideBounds(cycle: Cycle): boolean {
  return CYCLE_NAMES.every(
    (name) => cycle[name] >= CYCLE_BOUNDS[name].min && cycle[name] <= CYCLE_BOUNDS[name].max,
  );
}

/** Refuses a cycle that no oven could follow. */
export function checkCycle(cycle: Cycle, place: string): void {
  for (const name of ['T1', 'T2'] as const) {
    if (!(cycle[name] >= ROOM_CELSIUS && cycle[name] <= HOTTEST_OVEN_CELSIUS)) {
      throw new CorboError(
        'data',
        `${place}: ${name} is ${cycle[name]}. ` +
          `Give a temperature in °C, from ${ROOM_CELSIUS} to ${HOTTEST_OVEN_CELSIUS}.`,
      );
    }
  }
  if (!(cycle.t1 > 0 && cycle.t1 < cycle.t2 && cycle.t2 < CYCLE_MINUTES)) {
    throw new CorboError(
      'data',
      `${place}: t1 is ${cycle.t1} and t2 is ${cycle.t2}. ` +
        `Give minutes from the start of the cycle, with 0 < t1 < t2 < ${CYCLE_MINUTES}.`,
    );
  }
}
