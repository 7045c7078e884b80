import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cornersOf, type Corner } from '../../src/cure/cycle.js';
import { simulateThick, simulateThin } from '../../src/cure/simulate.js';
import { cureThickPart } from '../../src/cure/thick.js';
import { cureThinPart } from '../../src/cure/thin.js';
import { anyCycle, cureRate, MANUFACTURER, ovenAt, programme, roughness } from './cycles.js';

const INCH = 25.4;
/** In mm² per minute. */
const DIFFUSIVITY = (0.4135 / (1578 * 862)) * 6e7;

/** An inert slab whose faces warm steadily: the series of Carslaw and Jaeger. `x` is a share of the half-thickness. */
function rampedSlab(x: number, minutes: number, rate: number): number {
  const delay = (INCH / 2) ** 2 / DIFFUSIVITY;
  let lag = (1 - x * x) / 2;
  for (let n = 0; n < 200; n++) {
    const wave = (n + 0.5) * Math.PI;
    lag -= ((2 * (-1) ** n) / wave ** 3) * Math.exp((-(wave ** 2) * minutes) / delay) * Math.cos(wave * x);
  }
  return 180 + rate * (minutes - delay * lag);
}

/** The same physics by another scheme: explicit Euler on finite volumes, in tiny steps. */
function bruteForce(corners: Corner[]): { peak: number; minutesToCure: number; least: number } {
  const [cells, step] = [20, 0.004];
  const gain = (DIFFUSIVITY * step) / (INCH / 2 / cells) ** 2;
  const rise = (0.48 * 1272 * 473.6e3) / (1578 * 862);
  const cure = new Float64Array(cells);
  let celsius = new Float64Array(cells).fill(20);
  let [peak, minutesToCure, faceCure] = [20, NaN, 0];
  for (let minutes = 0; minutes < corners.at(-1)!.minutes; minutes += step) {
    const oven = ovenAt(corners, minutes);
    celsius = celsius.map((own, cell, all) => {
      const cured = step * cureRate(cure[cell], own);
      cure[cell] += cured;
      return (
        own + gain * ((all[cell - 1] ?? own) - 2 * own + (all[cell + 1] ?? 2 * oven - own)) + rise * cured
      );
    });
    faceCure += step * cureRate(faceCure, oven);
    peak = Math.max(peak, celsius[0]);
    if (Number.isNaN(minutesToCure) && Math.min(faceCure, cure[0]) >= 0.96) minutesToCure = minutes;
  }
  return { peak, minutesToCure, least: Math.min(faceCure, ...cure) };
}

describe('a thick part', () => {
  it('conducts like the analytic slab, with an error of second order', () => {
    const errors = [1, 2].map((refinement) => {
      const { slab } = cureThickPart(programme([0, 180], [3, 195], [6, 210]), INCH, {
        adiabaticRise: 0,
        refinement,
      });
      const face = slab.celsius.length - 1;
      return Math.max(
        ...slab.celsius.map((celsius, node) => Math.abs(celsius - rampedSlab(node / face, 6, 5))),
      );
    });
    expect(errors[0]).toBeLessThan(0.01);
    expect(errors[0] / errors[1]).toBeGreaterThan(3.5);
  });

  it("peaks at about 124 °C and 200 °C in the manufacturer's cycle", () => {
    expect(Math.abs(cureThickPart(MANUFACTURER.slice(0, 3), INCH).peakCelsius - 124)).toBeLessThan(1);
    expect(Math.abs(cureThickPart(MANUFACTURER, INCH).peakCelsius - 200)).toBeLessThan(1);
  });

  it('agrees with an explicit finite-volume solution', () => {
    const corners = cornersOf({ T1: 150, t1: 15, T2: 180, t2: 140 });
    const [ours, theirs] = [cureThickPart(corners, INCH), bruteForce(corners)];
    expect(Math.abs(ours.peakCelsius - theirs.peak)).toBeLessThan(0.1);
    expect(Math.abs(ours.minutesToCure - theirs.minutesToCure)).toBeLessThan(0.02);
    expect(Math.abs(ours.slab.leastCure - theirs.least)).toBeLessThan(1e-4);
  });

  it('converges at second order under refinement, in the most violent cycle of the box', () => {
    const corners = programme([0, 20], [10, 180], [30, 180], [35, 20]);
    const results = [1, 2, 4].map((refinement) => cureThickPart(corners, INCH, { refinement }));
    for (const [coarse, fine, finest] of [
      results.map(({ peakCelsius }) => peakCelsius),
      results.map(({ slab }) => slab.mean('strain')),
    ]) {
      expect(Math.abs(coarse / finest - 1)).toBeLessThan(1e-4);
      expect((coarse - fine) / (fine - finest)).toBeGreaterThan(3);
    }
  });

  it('becomes the thin part as the thickness vanishes', () => {
    const agrees = fc.property(anyCycle, (cycle) => {
      const [thick, thin] = [simulateThick(cycle, 0.01), simulateThin(cycle)];
      expect(thick.cure).toBeCloseTo(thin.cure, 6);
      expect(thick.least_cure).toBeCloseTo(thin.cure, 6);
      expect(thick.deformation).toBeCloseTo(thin.deformation, 4);
      expect(thick.peak_temperature).toBeCloseTo(Math.max(cycle.T1, cycle.T2), 3);
    });
    fc.assert(agrees, { seed: 1, numRuns: 10 });
  });

  it('gives as the time to cure when the cure reaches 0.96, with the oven held if the cycle is too short', () => {
    for (const [T1, isTooShort] of [
      [180, false],
      [125, true],
    ] as const) {
      const minutes = simulateThick({ T1, t1: 20, T2: T1, t2: 130 }, 0.01).time_to_cure;
      expect(minutes > 130).toBe(isTooShort);
      expect(cureThinPart(programme([0, 20], [20, T1], [minutes, T1])).cure).toBeCloseTo(0.96, 6);
    }
  });

  it('has no time to cure in an oven that is never warm', () => {
    expect(simulateThick({ T1: 30, t1: 20, T2: 30, t2: 130 }, 1).time_to_cure).toBeNaN();
  });

  it('runs hotter when it is thicker, up to the heat of the whole reaction', () => {
    const peaks = [2, 10, 40, 100].map(
      (mm) => simulateThick({ T1: 180, t1: 10, T2: 180, t2: 200 }, mm).peak_temperature,
    );
    expect(peaks).toEqual(peaks.toSorted((a, b) => a - b));
    expect(peaks[0]).toBeGreaterThan(180);
    expect(peaks[3]).toBeLessThan(180 + 2 * 213);
  });

  it('has no ripples that an optimiser would take for noise', () => {
    const line = Array.from({ length: 16 }, (_, at) =>
      simulateThick({ T1: 148 + 0.05 * at, t1: 10, T2: 180, t2: 120 }, INCH),
    );
    expect(roughness(line.map((outputs) => outputs.peak_temperature))).toBeLessThan(1e-3);
    expect(roughness(line.map((outputs) => outputs.time_to_cure))).toBeLessThan(1e-4);
  });
});
