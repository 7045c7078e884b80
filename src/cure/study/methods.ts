import type { ModelOptions } from '../../search/options.js';

/** The methods that the study compares. They differ in nothing else. */
export const METHODS = {
  independent: { model: 'independent', acquisition: 'exact' },
  paper: { model: 'separable', acquisition: 'paper' },
  exact: { model: 'separable', acquisition: 'exact' },
  conditional: { model: 'conditional', acquisition: 'exact' },
} as const satisfies Record<string, ModelOptions>;

export type Method = keyof typeof METHODS;

export const METHOD_NAMES = Object.keys(METHODS) as Method[];
