import { fitObservations } from '../api/fit.js';
import type { Model } from '../api/model.js';
import type { Prediction } from '../api/types.js';
import { CorboError } from '../support/errors.js';
import type { Store } from './store.js';

export function fitStudy(store: Store): Model {
  const ledger = store.refresh();
  return fitObservations(ledger.problem, [...ledger.observations], store.options(ledger).settings);
}

/** The model's own optimum. Undefined with too little data for a model, or if nothing is likely feasible. */
export function recommendation(store: Store): Prediction | undefined {
  try {
    return fitStudy(store).recommend();
  } catch (error) {
    if (error instanceof CorboError && error.code === 'data') return undefined;
    throw error;
  }
}
