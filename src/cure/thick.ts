import type { Corner } from './cycle.js';
import { Slab, type SlabOptions } from './slab.js';

/** The degree of cure at which the paper counts a part as cured. */
export const CURED = 0.96;

const LONGEST_HOLD_MINUTES = 24 * 60;

export interface ThickCure {
  /** The laminate at the end of the programme. */
  readonly slab: Slab;
  readonly peakCelsius: number;
  /**
   * When the last place in the laminate is cured. If that has not happened when the final ramp (the
   * cooling) begins, it is when it would happen were the oven held instead, so that a cycle that is too
   * short still has a value, and a smooth one. NaN if a day's hold is not enough.
   */
  readonly minutesToCure: number;
}

interface Moment {
  readonly minutes: number;
  readonly slab: Slab;
}

/** The laminate at the start of a ramp and after each step. The last step is cut to end on the corner. */
function* follow(start: Slab, from: Corner, to: Corner): Generator<Moment> {
  const slope = (to.celsius - from.celsius) / (to.minutes - from.minutes);
  let slab = start;
  let left = to.minutes - from.minutes;
  yield { minutes: from.minutes, slab };
  while (left > 0) {
    // A sliver of a step would make the parabola through it meaningless.
    const step = left < slab.stepMinutes * (1 + 1e-6) ? left : slab.stepMinutes;
    left -= step;
    slab = slab.after(step, to.celsius - slope * left);
    yield { minutes: to.minutes - left, slab };
  }
}

/** The top of the parabola through three moments, so that a peak between two steps is not missed. */
function peakAmong(first: Moment, second: Moment, third: Moment): number {
  const [before, after] = [second.minutes - first.minutes, third.minutes - second.minutes];
  const middle = second.slab.hottest;
  const slopeBefore = (middle - first.slab.hottest) / before;
  const bend = ((third.slab.hottest - middle) / after - slopeBefore) / (before + after);
  const slope = slopeBefore + bend * before;
  const offset = -slope / (2 * bend);
  return bend < 0 && offset > -before && offset < after ? middle + (slope * offset) / 2 : middle;
}

/** When the laminate became cured, if it did between two moments. There, log(1 − α) is nearly linear. */
function curedBetween(earlier: Moment, later: Moment): number | undefined {
  if (earlier.slab.leastCure >= CURED || later.slab.leastCure < CURED) return undefined;
  const [start, end] = [Math.log1p(-earlier.slab.leastCure), Math.log1p(-later.slab.leastCure)];
  return earlier.minutes + ((later.minutes - earlier.minutes) * (Math.log1p(-CURED) - start)) / (end - start);
}

function curedByHolding(slab: Slab, from: Corner): number {
  let previous: Moment | undefined;
  for (const moment of follow(slab, from, { ...from, minutes: from.minutes + LONGEST_HOLD_MINUTES })) {
    const minutes = previous && curedBetween(previous, moment);
    if (minutes !== undefined) return minutes;
    previous = moment;
  }
  return NaN;
}

/** Takes a laminate through an oven's programme, from the temperature of its first corner. */
export function cureThickPart(
  corners: readonly Corner[],
  thicknessMm: number,
  options?: SlabOptions,
): ThickCure {
  let slab = Slab.fresh(thicknessMm, corners[0].celsius, options);
  let peakCelsius = slab.hottest;
  let minutesToCure: number | undefined;
  for (let ramp = 1; ramp < corners.length; ramp++) {
    if (ramp === corners.length - 1) minutesToCure ??= curedByHolding(slab, corners[ramp - 1]);
    let first: Moment | undefined;
    let second: Moment | undefined;
    for (const moment of follow(slab, corners[ramp - 1], corners[ramp])) {
      slab = moment.slab;
      peakCelsius = Math.max(peakCelsius, slab.hottest);
      if (first && second) peakCelsius = Math.max(peakCelsius, peakAmong(first, second, moment));
      if (second) minutesToCure ??= curedBetween(second, moment);
      [first, second] = [second, moment];
    }
  }
  return { slab, peakCelsius, minutesToCure: minutesToCure ?? NaN };
}
