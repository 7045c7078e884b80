import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkCycle, cornersOf, CYCLE_NAMES, type Corner } from '../../src/cure/cycle.js';
import { simulateThin } from '../../src/cure/simulate.js';
import { cureThinPart } from '../../src/cure/thin.js';
import { anyCycle, cureRate, MANUFACTURER, ovenAt, programme, rateConstants, roughness } from './cycles.js';

/** The definitions, by the midpoint rule in tiny steps that take no notice of corners or the switch. */
function bruteForce(corners: Corner[]): { cure: number; strain: number } {
  const step = 1e-3;
  let [cure, strain] = [0, 0];
  for (let index = 0; index < Math.round(corners.at(-1)!.minutes / step); index++) {
    const [start, middle, end] = [0, 0.5, 1].map((share) => ovenAt(corners, (index + share) * step));
    const halfway = cure + (step / 2) * cureRate(cure, start);
    const gain = step * cureRate(halfway, middle);
    strain += Math.min(1, halfway / 0.3) * ((8.81e-3 - 1.67e-4) * gain - (35.3e-6 - 0.5e-6) * (end - start));
    cure += gain;
  }
  return { cure, strain };
}

describe('a thin part', () => {
  it.each([120, 150, 180, 240])('follows the closed form of an isothermal cure at %d °C', (celsius) => {
    // The time to reach 0.3 is ∫ dα / (k₂ ∏(α − root)), by partial fractions.
    const [k1, k2, k3] = rateConstants(celsius);
    const roots = [-k1 / k2, 1, 0.47];
    const switchMinutes = roots.reduce((total, root, index) => {
      const spread = (root - roots[(index + 1) % 3]) * (root - roots[(index + 2) % 3]);
      return total + Math.log(1 - 0.3 / root) / (k2 * spread);
    }, 0);
    const { cure } = cureThinPart(programme([0, celsius], [switchMinutes + 1 / k3, celsius]));
    expect(cure).toBeCloseTo(1 - 0.7 / Math.E, 8);
  });

  it("ends the manufacturer's cycle at a cure of 0.9996", () => {
    expect(cureThinPart(MANUFACTURER).cure).toBeCloseTo(0.9996, 4);
  });

  it('agrees with a brute-force integration of the definitions', () => {
    const agrees = fc.property(anyCycle, (cycle) => {
      const [ours, theirs] = [cureThinPart(cornersOf(cycle)), bruteForce(cornersOf(cycle))];
      expect(Math.abs(ours.cure - theirs.cure)).toBeLessThan(1e-5);
      expect(Math.abs(ours.strain - theirs.strain)).toBeLessThan(1e-7);
    });
    fc.assert(agrees, { seed: 1, numRuns: 5 });
  });

  it('is smooth in every input, although the switch moves through many steps', () => {
    const isSmooth = fc.property(anyCycle, fc.constantFrom(...CYCLE_NAMES), (cycle, name) => {
      const line = Array.from({ length: 40 }, (_, at) =>
        simulateThin({ ...cycle, [name]: cycle[name] - 0.03 * at }),
      );
      expect(roughness(line.map(({ cure }) => cure))).toBeLessThan(1e-8);
      expect(roughness(line.map(({ deformation }) => deformation))).toBeLessThan(1e-6);
    });
    fc.assert(isSmooth, { seed: 2, numRuns: 16 });
  });

  it('cures further when either temperature is higher', () => {
    const rises = fc.property(anyCycle, fc.constantFrom('T1', 'T2'), (cycle, name) => {
      const hotter = simulateThin({ ...cycle, [name]: cycle[name] + 1 }).cure;
      expect(hotter).toBeGreaterThan(simulateThin(cycle).cure);
      expect(hotter).toBeLessThan(1);
    });
    fc.assert(rises, { seed: 3, numRuns: 50 });
  });

  it("deforms least after fast, hot heating, by about the authors' 1.6", () => {
    const fast = simulateThin({ T1: 180, t1: 10, T2: 165, t2: 190 }).deformation;
    expect(Math.abs(fast - 1.6)).toBeLessThan(0.1);
    expect(simulateThin({ T1: 140, t1: 60, T2: 165, t2: 190 }).deformation).toBeGreaterThan(fast + 1);
  });
});

describe('a cycle that no oven could follow is refused', () => {
  const sound = { T1: 150, t1: 30, T2: 170, t2: 150 };
  it.each([
    [{ T1: 423 }, /row 3: T1 is 423.*°C/],
    [{ T2: NaN }, /T2 is NaN/],
    [{ t1: 0 }, /0 < t1 < t2 < 205/],
    [{ t1: 150 }, /t1 is 150 and t2 is 150/],
    [{ t1: 1800, t2: 9000 }, /minutes/],
  ])('%o', (change, message) => {
    expect(() => checkCycle({ ...sound, ...change }, 'row 3')).toThrow(message);
  });
});
