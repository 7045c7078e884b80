import { cornersOf, type Cycle } from './cycle.js';
import { cureThickPart } from './thick.js';
import { cureThinPart } from './thin.js';

/** Fitted by `scripts/cure/calibrate.ts` to thirty of the authors' finite-element runs. */
export const CALIBRATION = { offset: 14.0594, slope: -1029.45 } as const;

export const THIN_OUTPUTS = ['deformation', 'cure'] as const;
export const THICK_OUTPUTS = [...THIN_OUTPUTS, 'least_cure', 'peak_temperature', 'time_to_cure'] as const;

export type ThinOutputs = Record<(typeof THIN_OUTPUTS)[number], number>;
export type ThickOutputs = Record<(typeof THICK_OUTPUTS)[number], number>;

const deformationOf = (strain: number): number => CALIBRATION.offset + CALIBRATION.slope * strain;

/** The paper's part, at uniform temperature: a calibrated reduced-order model. */
export function simulateThin(cycle: Cycle): ThinOutputs {
  const { cure, strain } = cureThinPart(cornersOf(cycle));
  return { deformation: deformationOf(strain), cure };
}

/** A laminate with its own heat. `deformation` and `cure` are means through the thickness. */
export function simulateThick(cycle: Cycle, thicknessMm: number): ThickOutputs {
  const { slab, peakCelsius, minutesToCure } = cureThickPart(cornersOf(cycle), thicknessMm);
  return {
    deformation: deformationOf(slab.mean('strain')),
    cure: slab.mean('cure'),
    least_cure: slab.leastCure,
    peak_temperature: peakCelsius,
    time_to_cure: minutesToCure,
  };
}

/** Without a thickness, the part is thin. */
export function simulate(cycle: Cycle, thicknessMm?: number): Record<string, number> {
  return thicknessMm === undefined ? simulateThin(cycle) : simulateThick(cycle, thicknessMm);
}

export function outputNames(thicknessMm?: number): readonly string[] {
  return thicknessMm === undefined ? THIN_OUTPUTS : THICK_OUTPUTS;
}
