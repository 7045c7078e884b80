import type { Argv } from 'yargs';
import { CorboError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';

export interface ThicknessFlag {
  thickness?: number;
}

function millimetres(given: unknown): number {
  const value = Number(given);
  const { thinnestLaminateMm: least, thickestLaminateMm: most } = LIMITS;
  if (value >= least && value <= most) return value;
  throw new CorboError(
    'option',
    `--thickness is ${JSON.stringify(given)}. Give one number of millimetres from ${least} to ${most}, ` +
      'or leave it out for a part at uniform temperature.',
  );
}

export function withThicknessFlag<T>(yargs: Argv<T>): Argv<T & ThicknessFlag> {
  return yargs.option('thickness', {
    type: 'string',
    requiresArg: true,
    describe: "The laminate's thickness in mm, to add conduction and the resin's heat",
    defaultDescription: 'uniform temperature',
    coerce: millimetres,
  });
}
