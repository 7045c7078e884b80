import { propose, type Memory } from '../search/propose.js';
import { CorboError } from '../support/errors.js';
import type { Driver, EventOf, StudyEvent } from './events.js';
import { backOff } from './file.js';
import type { Ledger } from './ledger.js';
import type { Store } from './store.js';
import { findEntry, nextId, parametersOf } from './telling.js';
import type { Trial } from './types.js';

const QUIET_WAIT_MS = 3_000;
const COST_ROUNDING = 1e-9;

export interface Waiting {
  signal?: AbortSignal;
  /** Called once, when the wait for another process grows long. */
  onWait?: (holder: string) => void;
}

/**
 * Runs `work` when no other process is choosing a trial: at once, if none is.
 * This is not the lock for writing, so results are recorded while a suggestion is computed.
 */
export function inTurn<T>(store: Store, work: () => T, waiting: Waiting = {}): T | Promise<T> {
  const { file } = store;
  if (!file) return work();
  const attempt = (): { value: T } | undefined => {
    const lock = file.tryLock('ask');
    try {
      return lock && { value: work() };
    } finally {
      lock?.release();
    }
  };
  const retry = async (): Promise<T> => {
    let noticeAt = performance.now() + QUIET_WAIT_MS;
    for (let count = 2; ; count++) {
      await new Promise((resolve) => setTimeout(resolve, backOff(count)));
      waiting.signal?.throwIfAborted();
      const result = attempt();
      if (result) return result.value;
      if (performance.now() < noticeAt) continue;
      waiting.onWait?.(file.lockHolder('ask') ?? 'another process');
      noticeAt = Infinity;
    }
  };
  const first = attempt();
  return first ? first.value : retry();
}

/** A driver's own line, if the study does not have it yet. */
export function introduce(ledger: Ledger, driver: Driver | undefined): StudyEvent[] {
  return driver && !ledger.drivers.has(driver.driver) ? [driver] : [];
}

/** Whether what is left of a budget pays for any evaluation. */
export function canAfford({ problem, spent }: Ledger, budget: number): boolean {
  const cheapest = Math.min(1, ...problem.constraints.map(({ cost }) => cost ?? 1));
  return budget - spent > Math.max(0, cheapest - COST_ROUNDING);
}

/** Chooses and records the next trial, or says why there is none. Call it `inTurn`. */
export function askNext(
  store: Store,
  { driver, budget }: { driver?: Driver; budget?: number } = {},
): Trial | 'budget' | 'exhausted' {
  for (;;) {
    const ledger = store.refresh();
    store.checkProblem(ledger);
    if (budget !== undefined && !canAfford(ledger, budget)) return 'budget';
    const { problem, observations, outputNames, revision } = ledger;
    const id = nextId(ledger);
    const remainingCost = budget === undefined ? undefined : Math.round((budget - ledger.spent) * 1e9) / 1e9;
    const memory = ledger.memory as Memory | undefined;
    const proposal = propose({ problem, observations, ...store.options(ledger), memory });
    if (remainingCost !== undefined && (proposal?.cost ?? 1) > remainingCost + COST_ROUNDING) return 'budget';
    if (!proposal) return 'exhausted';

    const measure = [...new Set(proposal.measure)];
    const ask: EventOf<'ask'> = {
      event: 'ask',
      trial: id,
      parameters: withoutNegativeZero(problem.space.toValues(proposal.point)),
      measure: measure.length < outputNames.length ? measure : undefined,
      cost: proposal.cost === 1 ? undefined : proposal.cost,
      driver: driver?.driver,
      memory: proposal.memory,
    };
    let recorded = false;
    const after = store.update((latest) => {
      // Past runs that were added meanwhile have taken this number, and perhaps this point.
      recorded = latest.trials.length + 1 === id && latest.revision === revision;
      return recorded ? [...introduce(latest, driver), ask] : [];
    });
    if (recorded) return after.trials[id - 1];
  }
}

/** Up to `count` trials for the user to run, and at least one. */
export function askTrials(store: Store, count: number, waiting?: Waiting): Trial[] | Promise<Trial[]> {
  const work = (): Trial[] => {
    const trials: Trial[] = [];
    try {
      while (trials.length < count) {
        const next = askNext(store);
        if (typeof next === 'string') break;
        trials.push(next);
      }
    } catch (cause) {
      if (trials.length === 0 || !(cause instanceof CorboError)) throw cause;
      const ids = trials.map(({ id }) => id).join(', ');
      throw new CorboError(cause.code, `${cause.message} Asked before that, and now pending: ${ids}.`, {
        cause,
      });
    }
    if (trials.length > 0) return trials;
    throw new CorboError(
      'exhausted',
      'No trial is left: every point of the search space is tried or pending.',
    );
  };
  return inTurn(store, work, waiting);
}

/** Plans full trials at the settings of an earlier one. */
export function repeatTrial(store: Store, id: number, count: number): Trial[] {
  let first = 0;
  const { trials } = store.update((ledger) => {
    store.checkProblem(ledger);
    const parameters = parametersOf(ledger, findEntry(ledger, id).parameters, `trial ${id}`);
    first = nextId(ledger, count);
    return Array.from({ length: count }, (_, index) => ({ event: 'ask', trial: first + index, parameters }));
  });
  return trials.slice(first - 1, first - 1 + count);
}

/** JSON has no −0, and a study must not depend on whether it went through a file. */
function withoutNegativeZero<Value>(values: Record<string, Value>): Record<string, Value | number> {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, value === 0 ? 0 : value]));
}
