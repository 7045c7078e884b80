/**
 * The cure of Hercules 3501-6 (Lee, Loos and Springer, 1982), and the strain that it locks in.
 *
 *   dα/dt = (k₁ + k₂α)(1 − α)(0.47 − α)   while α < 0.3        kᵢ = Aᵢ exp(−Eᵢ / RT), per minute
 *   dα/dt = k₃(1 − α)                     from then on
 *   ε = ∫ w(α) (Δshrinkage dα − ΔCTE dT)  with w = min(α / 0.3, 1)
 *
 * The rate jumps at α = 0.3. A step across the jump would leave ripples in the outputs, which an
 * optimiser would take for noise, so a step that reaches it is cut there.
 */

const GAS_CONSTANT = 8.314462618;
const SWITCH_CURE = 0.3;

/** AS4/3501-6, across the fibres less along them. */
const EXPANSION_MISMATCH_PER_KELVIN = 35.3e-6 - 0.5e-6;
const SHRINKAGE_MISMATCH = 8.81e-3 - 1.67e-4;

/** The most of the time constant 1/k₁ that one Runge–Kutta step may span. */
const LARGEST_REDUCED_STEP = 0.05;

const arrhenius = (factor: number, energy: number, celsius: number): number =>
  factor * Math.exp(-energy / (GAS_CONSTANT * (celsius + 273.15)));

/** The fastest of the three rate constants, per minute. */
export const k1 = (celsius: number): number => arrhenius(2.101e9, 80_700, celsius);
const k2 = (celsius: number): number => arrhenius(-2.014e9, 77_800, celsius);
const k3 = (celsius: number): number => arrhenius(1.96e5, 56_600, celsius);

/** The state of the resin at one place. */
export interface Resin {
  /** The degree of cure α, from 0 to 1. */
  readonly cure: number;
  /** The mismatch strain ε locked in so far. */
  readonly strain: number;
}

export const FRESH_RESIN: Resin = { cure: 0, strain: 0 };

function earlyRate(cure: number, celsius: number): number {
  return (k1(celsius) + k2(celsius) * cure) * (1 - cure) * (0.47 - cure);
}

/** One classical Runge–Kutta step by the early law, as the temperature rises by `slope` a minute. */
function earlyStep({ cure, strain }: Resin, celsius: number, slope: number, minutes: number): Resin {
  const middle = celsius + (slope * minutes) / 2;
  const rate1 = earlyRate(cure, celsius);
  const rate2 = earlyRate(cure + (rate1 * minutes) / 2, middle);
  const rate3 = earlyRate(cure + (rate2 * minutes) / 2, middle);
  const rate4 = earlyRate(cure + rate3 * minutes, celsius + slope * minutes);
  const next = cure + (minutes * (rate1 + 2 * rate2 + 2 * rate3 + rate4)) / 6;
  const meanCure = cure + (minutes * (rate1 + rate2 + rate3)) / 6;
  const shrinkage = (SHRINKAGE_MISMATCH * (next * next - cure * cure)) / 2;
  const expansion = EXPANSION_MISMATCH_PER_KELVIN * meanCure * slope * minutes;
  return { cure: next, strain: strain + (shrinkage - expansion) / SWITCH_CURE };
}

/** The late law is linear in α, so it needs only ∫k₃ dt, here by Simpson's rule. */
function lateStep({ cure, strain }: Resin, from: number, to: number, minutes: number): Resin {
  const exposure = (minutes * (k3(from) + 4 * k3((from + to) / 2) + k3(to))) / 6;
  const gain = -(1 - cure) * Math.expm1(-exposure);
  return {
    cure: cure + gain,
    strain: strain + SHRINKAGE_MISMATCH * gain - EXPANSION_MISMATCH_PER_KELVIN * (to - from),
  };
}

/** The length of the early step that ends on the switch, by Newton's method from one that passes it. */
function minutesToSwitch(resin: Resin, celsius: number, slope: number, tooLong: number): number {
  let minutes = tooLong;
  for (let round = 0; round < 6; round++) {
    const { cure } = earlyStep(resin, celsius, slope, minutes);
    minutes -= (cure - SWITCH_CURE) / earlyRate(cure, celsius + slope * minutes);
  }
  return minutes;
}

/** The resin after a short while in which its temperature moves steadily `from` one value `to` another. */
export function advanceResin(start: Resin, from: number, to: number, minutes: number): Resin {
  const slope = (to - from) / minutes;
  let resin = start;
  let left = minutes;
  while (resin.cure < SWITCH_CURE && left > 0) {
    const celsius = to - slope * left;
    let step = Math.min(left, LARGEST_REDUCED_STEP / k1(Math.max(celsius, to)));
    let next = earlyStep(resin, celsius, slope, step);
    if (next.cure > SWITCH_CURE) {
      step = minutesToSwitch(resin, celsius, slope, step);
      next = { cure: SWITCH_CURE, strain: earlyStep(resin, celsius, slope, step).strain };
    }
    resin = next;
    left -= step;
  }
  return left > 0 ? lateStep(resin, to - slope * left, to, left) : resin;
}

/** The resin after a sudden change of temperature, which leaves it no time to cure. */
export function warmResin({ cure, strain }: Resin, kelvin: number): Resin {
  return { cure, strain: strain - Math.min(cure / SWITCH_CURE, 1) * EXPANSION_MISMATCH_PER_KELVIN * kelvin };
}
