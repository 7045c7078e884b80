import { propose, type Memory, type Proposal } from '../search/propose.js';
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

/** Why there is no next trial. With `futile`, each setting that is left is all but certain to break a limit. */
export type Refusal = 'budget' | 'exhausted' | 'converged' | 'futile';

/** What the search made of the study when it was asked for a trial. */
export interface Answer {
  trial?: Trial;
  refusal?: Refusal;
  /** With a refusal, the number of events that the study had. */
  events?: number;
  proposal?: Proposal;
  /** The most that a run is expected to gain, beside the pending ones. Absent until some trial is feasible. */
  gain?: () => number;
}

export interface Terms {
  driver?: Driver;
  budget?: number;
  /** The least expected gain that is worth a trial, in the objective's unit. */
  stopBelow?: number;
}

/** The trial that the search would choose now. Nothing is recorded. */
export function consider(store: Store, ledger: Ledger, budget = Infinity): Pick<Answer, 'proposal' | 'gain'> {
  const { problem, observations } = ledger;
  const memory = ledger.memory as Memory | undefined;
  const proposal = propose({
    problem,
    observations,
    ...store.options(ledger),
    memory,
    runsLeft: budget - ledger.spent,
  });
  // The search may measure its gain from a pending trial that it only hopes to be feasible.
  return { proposal, gain: ledger.best && proposal?.bestGain };
}

function refusalOf(ledger: Ledger, { proposal, gain }: Answer, terms: Terms): Refusal | undefined {
  const { driver, budget = Infinity, stopBelow } = terms;
  if ((proposal?.cost ?? 1) > budget - ledger.spent + COST_ROUNDING) return 'budget';
  if (!proposal) return 'exhausted';
  if (stopBelow && gain && gain() < stopBelow) return 'converged';
  // A person can judge a futile trial, and a driver cannot. Only a finite space can run out of others.
  return driver && proposal.isFutile && ledger.problem.space.size < Infinity ? 'futile' : undefined;
}

/** Chooses and records the next trial, or says why there is none. Call it `inTurn`. */
export function askNext(store: Store, terms: Terms = {}): Answer {
  const { driver, budget } = terms;
  for (;;) {
    const ledger = store.refresh();
    store.checkProblem(ledger);
    const { problem, outputNames, revision, events } = ledger;
    if (budget !== undefined && !canAfford(ledger, budget)) return { refusal: 'budget', events };
    const id = nextId(ledger);
    const answer = consider(store, ledger, budget);
    const refusal = refusalOf(ledger, answer, terms);
    if (refusal) return { ...answer, refusal, events };

    const proposal = answer.proposal!;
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
    if (recorded) return { ...answer, trial: after.trials[id - 1] };
  }
}

export interface AskOptions extends Waiting, Pick<Terms, 'stopBelow'> {
  /** Hears each answer as it comes, since the models of a large batch are too many to keep. */
  onAnswer?: (answer: Answer) => void;
}

/** Up to `count` trials for the user to run: at least one, unless none is expected to gain `stopBelow`. */
export function askTrials(store: Store, count: number, options: AskOptions = {}): Trial[] | Promise<Trial[]> {
  const { stopBelow, onAnswer } = options;
  const work = (): Trial[] => {
    const trials: Trial[] = [];
    try {
      while (trials.length < count) {
        const answer = askNext(store, { stopBelow });
        if (answer.trial) trials.push(answer.trial);
        onAnswer?.(answer);
        if (answer.refusal === 'converged') return trials;
        if (answer.refusal) break;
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
  return inTurn(store, work, options);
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
