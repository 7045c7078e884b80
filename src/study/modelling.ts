import { fitObservations } from '../api/fit.js';
import { Model } from '../api/model.js';
import { countResults, LEAST_RESULTS_TO_FIT } from '../search/design.js';
import { fitModel, type Fitted } from '../search/fitted.js';
import type { Memory } from '../search/propose.js';
import type { Ledger } from './ledger.js';
import type { Store } from './store.js';

/** A model's run indexes are those of the study's trials, whichever of them it was not shown. */
const placesOf = ({ observed }: Ledger): number[] => observed.map(({ id }) => id - 1);

const hasEnough = ({ observations }: Ledger): boolean => countResults(observations) >= LEAST_RESULTS_TO_FIT;

export function fitStudy(store: Store): Model {
  const ledger = store.refresh();
  const { settings } = store.options(ledger);
  return fitObservations(ledger.problem, ledger.observations, settings, undefined, placesOf(ledger));
}

/** Undefined with too few results for a model. */
export function fitIfEnough(store: Store): Model | undefined {
  return hasEnough(store.refresh()) ? fitStudy(store) : undefined;
}

/** The model of a fit to the trials as they were a moment ago: some may have been added since. */
export function modelOf(ledger: Ledger, fitted: Fitted): Model {
  return new Model(fitted, placesOf(ledger));
}

/** As `fitIfEnough`, but from where the last suggestion's fit ended, which costs less than another suggestion. */
export function refit(store: Store): Model | undefined {
  const ledger = store.refresh();
  if (!hasEnough(ledger)) return undefined;
  const { settings } = store.options(ledger);
  const memory = ledger.memory as Memory | undefined;
  return modelOf(ledger, fitModel(ledger.problem, ledger.observations, settings, { memory }));
}
