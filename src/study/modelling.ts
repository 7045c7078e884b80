import { fitObservations } from '../api/fit.js';
import type { Model } from '../api/model.js';
import type { Prediction } from '../api/types.js';
import { CorboError } from '../support/errors.js';
import type { Store } from './store.js';

/** Its run indexes are those of the study's trials, whichever of them the model was not shown. */
export function fitStudy(store: Store): Model {
  const ledger = store.refresh();
  const places = ledger.observed.map(({ id }) => id - 1);
  const { settings } = store.options(ledger);
  return fitObservations(ledger.problem, ledger.observations, settings, undefined, places);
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
