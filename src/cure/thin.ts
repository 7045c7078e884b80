import type { Corner } from './cycle.js';
import { advanceResin, FRESH_RESIN, type Resin } from './resin.js';

/** The same number on every ramp, so that the steps move smoothly with the corners and never straddle one. */
const STEPS_PER_RAMP = 400;

/** The resin of a part so thin that it is always at the oven's temperature. */
export function cureThinPart(corners: readonly Corner[]): Resin {
  let resin = FRESH_RESIN;
  for (let ramp = 1; ramp < corners.length; ramp++) {
    const [start, end] = [corners[ramp - 1], corners[ramp]];
    const minutes = (end.minutes - start.minutes) / STEPS_PER_RAMP;
    const rise = (end.celsius - start.celsius) / STEPS_PER_RAMP;
    for (let step = 0; step < STEPS_PER_RAMP; step++) {
      resin = advanceResin(resin, start.celsius + step * rise, start.celsius + (step + 1) * rise, minutes);
    }
  }
  return resin;
}
