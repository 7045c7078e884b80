import { show } from '../problem/values.js';
import { wholeNumber } from '../search/options.js';
import { askNext, canAfford, inTurn, type Answer } from '../study/asking.js';
import type { Ledger } from '../study/ledger.js';
import type { Store } from '../study/store.js';
import type { Trial } from '../study/types.js';
import { CorboError, messageOf } from '../support/errors.js';
import { runtime } from '../support/platform.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import { Claims, trialsOf } from './claims.js';
import { endingOf, type Ending } from './ending.js';
import { DEFAULT_MAX_FAILURES, falseFailures, judge, reasonToGiveUp } from './failures.js';
import type { Evaluation, Runner } from './types.js';

/** How often a waiting driver looks at what other processes did to the study. */
const LOOK_MS = 500;

export interface CampaignOptions {
  budget: number;
  stopBelow?: number;
  parallel?: number;
  maxFailures?: number;
  retryFailed?: boolean;
  runPending?: boolean;
  signal?: AbortSignal;
  onTrial?: (trial: Trial, ledger: Ledger) => unknown;
  /** Hears of each new trial before it starts. */
  onAsk?: (answer: Answer) => void;
  onNote?: (text: string) => void;
}

export function checkCampaignOptions(options: CampaignOptions): void {
  const { budget, stopBelow = 1, parallel = 1, maxFailures = 1 } = options;
  if (typeof budget !== 'number' || !(budget > 0 && budget < Infinity)) {
    throw new CorboError(
      'option',
      `The option "budget" is ${String(budget)}. Give the number of evaluations to spend.`,
    );
  }
  if (typeof stopBelow !== 'number' || !(stopBelow > 0 && stopBelow < Infinity)) {
    throw new CorboError(
      'option',
      `The option "stopBelow" is ${show(stopBelow)}. Give a number above 0: a gain in the objective's unit.`,
    );
  }
  checkLimit(budget, LIMITS.runs, 'evaluations in the budget', 'Give a smaller budget.');
  checkLimit(wholeNumber('parallel', parallel, 1), LIMITS.batch, 'parallel trials', 'Run fewer at once.');
  wholeNumber('maxFailures', maxFailures, 1);
}

/** Runs trials until the budget is spent, nothing is left that is worth a run, or the signal aborts. */
export async function runCampaign(store: Store, runner: Runner, options: CampaignOptions): Promise<Ending> {
  checkCampaignOptions(options);
  const claims = new Claims(store, runner, options.runPending ?? false);
  try {
    return await new Campaign(store, runner, claims, options).run();
  } finally {
    claims.leave();
  }
}

class Campaign {
  /** Each trial has its own signal, because Node warns of a signal with more than ten listeners. */
  private readonly running = new Map<number, { work: Promise<void>; stop: AbortController }>();
  /** Trials that are this driver's, and wait for a free worker. */
  private readonly queue: Trial[] = [];
  /** Trials that were abandoned while this driver had them. It runs any that is restored. */
  private readonly dropped = new Set<number>();
  private readonly stop = new AbortController();
  private readonly maxFailures: number;
  /** The first fault that is no trial's own. */
  private fault?: { error: unknown };
  private lastCause: unknown;
  /** The search's refusal of another trial. Any new event, such as a pending trial's result, may overturn it. */
  private refused?: Answer;
  private wake = (): void => {};

  constructor(
    private readonly store: Store,
    private readonly runner: Runner,
    private readonly claims: Claims,
    private readonly options: CampaignOptions,
  ) {
    this.maxFailures = options.maxFailures ?? DEFAULT_MAX_FAILURES;
  }

  async run(): Promise<Ending> {
    const { signal } = this.options;
    const abort = (): void => this.halt();
    signal?.addEventListener('abort', abort);
    try {
      if (signal?.aborted) this.halt();
      else this.retryFailures();
      while (!this.stop.signal.aborted && (await this.step())) {
        // Signals and timers get their turn even when every evaluation is synchronous.
        await new Promise<void>((resolve) => runtime.get().defer(resolve));
      }
    } catch (error) {
      if (!this.stop.signal.aborted) this.noteFault(error, this.running.size);
    }
    await Promise.all([...this.running.values()].map(({ work }) => work));
    signal?.removeEventListener('abort', abort);
    if (this.fault) throw this.fault.error;
    return endingOf(this.store.refresh(), {
      ...this.options,
      command: this.runner.command,
      answer: this.stop.signal.aborted ? 'aborted' : (this.refused ?? { refusal: 'budget' }),
    });
  }

  private halt(): void {
    this.stop.abort();
    for (const { stop } of this.running.values()) stop.abort();
    this.wake();
  }

  /** No new trial starts after a fault. Those under way may have run for hours, so they are left to finish. */
  private noteFault(error: unknown, stillRunning: number): void {
    if (!this.fault && stillRunning > 0) {
      this.options.onNote?.(`${messageOf(error)}\nWaiting for the trials that are still running.`);
    }
    this.fault ??= { error };
  }

  private retryFailures(): void {
    const { budget, retryFailed, onNote } = this.options;
    const retried = this.claims.retry((ledger) =>
      retryFailed
        ? ledger.trials.filter(({ id, state }) => state === 'failed' && ledger.assignments.has(id))
        : falseFailures(ledger, this.runner.command, {
            maxFailures: this.maxFailures,
            budgetIsSpent: !canAfford(ledger, budget),
          }),
    );
    if (retried.length === 0) return;
    const why = retryFailed ? '' : ', since no trial had worked with their command';
    onNote?.(`Running the failed trials ${retried.map(({ id }) => id).join(', ')} again${why}.`);
    this.queue.push(...retried);
  }

  /** Acts on what others have done to the study. An amendment is a fault, as the runner knows only the old problem. */
  private followStudy(): Ledger {
    const ledger = this.store.refresh();
    this.store.checkProblem(ledger);
    for (const [id, { stop }] of this.running) if (ledger.trials[id - 1].state === 'abandoned') stop.abort();
    for (const id of this.dropped) {
      if (ledger.trials[id - 1].state === 'abandoned' || this.running.has(id)) continue;
      this.dropped.delete(id);
      this.queue.push(ledger.trials[id - 1]);
    }
    if (ledger.events !== this.refused?.events) this.refused = undefined;
    return ledger;
  }

  private mayAsk(ledger: Ledger): boolean {
    return !this.refused && canAfford(ledger, this.options.budget);
  }

  /** Starts trials or waits for them. Returns false when nothing is left to do. */
  private async step(): Promise<boolean> {
    if (this.fault) return false;
    const lost = this.claims.lostTrial([...this.running.keys(), ...this.queue.map(({ id }) => id)]);
    if (lost !== undefined) {
      this.noteFault(
        new CorboError(
          'study',
          `Another run took over trial ${lost} while this one was suspended. Start it again.`,
        ),
        0,
      );
      this.halt();
      return false;
    }
    this.followStudy();
    const room = (this.options.parallel ?? 1) - this.running.size;
    if (room > 0) {
      const trials = await this.nextTrials(room);
      if (this.stop.signal.aborted) return false;
      for (const trial of trials) this.start(trial);
      if (trials.length > 0) return true;
    }
    if (this.fault) return false;
    if (this.running.size === 0 && !this.claims.othersAreBusy(this.store.refresh())) {
      // Another driver may have died since the last look.
      this.queue.push(...this.claims.claim(room));
      return this.mayAsk(this.followStudy()) || this.queue.length > 0;
    }
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, LOOK_MS);
      this.wake = () => (clearTimeout(timer), resolve());
    });
    return true;
  }

  private async nextTrials(room: number): Promise<Trial[]> {
    const { budget, stopBelow, onAsk, onNote } = this.options;
    const ledger = this.store.refresh();
    const claimed = this.queue.length > 0 ? [] : this.claims.claim(room);
    if (claimed.length > 0) return claimed;
    if (this.queue.length === 0 && !this.mayAsk(ledger)) return [];

    const reason = reasonToGiveUp(ledger, this.claims.driver, this.maxFailures);
    if (reason !== undefined) {
      if (this.running.size > 0) return [];
      throw new CorboError('evaluation', `Stopped early. ${reason}`, { cause: this.lastCause });
    }
    if (this.queue.length > 0) return this.queue.splice(0, room);

    const ask = (): Trial[] => {
      const answer = askNext(this.store, { driver: this.claims.driver, budget, stopBelow });
      if (answer.trial) onAsk?.(answer);
      else this.refused = answer;
      return answer.trial ? [answer.trial] : [];
    };
    return inTurn(this.store, ask, {
      signal: this.stop.signal,
      onWait: (holder) => onNote?.(`Waiting for ${holder}, which is choosing a trial.`),
    });
  }

  private start(trial: Trial): void {
    const stop = new AbortController();
    const work = this.evaluate(trial, stop.signal)
      .catch((error: unknown) => this.noteFault(error, this.running.size - 1))
      .finally(() => {
        this.running.delete(trial.id);
        this.wake();
      });
    this.running.set(trial.id, { work, stop });
    // An evaluation may have stopped the campaign before its first `await`.
    if (this.stop.signal.aborted) stop.abort();
  }

  private async evaluate(trial: Trial, signal: AbortSignal): Promise<void> {
    const ledger = this.store.refresh();
    const { state } = ledger.trials[trial.id - 1];
    if (state === 'abandoned') this.dropped.add(trial.id);
    if (state !== 'pending') return;
    const evaluation = await this.runner.evaluate({
      trial,
      key: ledger.assignments.get(trial.id)!.key,
      signal,
      proven: trialsOf(ledger, this.runner.command).some(({ state }) => state === 'done'),
    });
    if (evaluation) return this.record(trial, evaluation);
    if (this.stop.signal.aborted) return;
    this.dropped.add(trial.id);
    await this.runner.cancel?.(trial.id);
    this.options.onNote?.(`Trial ${trial.id} was abandoned, and its run is stopped.`);
  }

  private async record(trial: Trial, evaluation: Evaluation): Promise<void> {
    const { id } = trial;
    if ('reason' in evaluation) this.lastCause = evaluation.cause;
    const outcome = judge(evaluation, trial, this.store.refresh());
    const result = outcome.reason ?? JSON.stringify(outcome.outputs);
    let isOpen = true;
    let ledger: Ledger;
    try {
      ledger = this.store.update(({ entries }) => {
        // An abandoned trial keeps its result, in case it is restored.
        isOpen = entries.at(id - 1)?.state === 'pending';
        return isOpen ? [{ event: 'tell', trial: id, ...outcome }] : [];
      });
    } catch (cause) {
      if (!(cause instanceof CorboError)) throw cause;
      throw new CorboError(cause.code, `${cause.message} Not yet recorded for trial ${id}: ${result}`, {
        cause,
      });
    }
    const { onTrial, onNote } = this.options;
    const told = ledger.trials[id - 1];
    if (!isOpen)
      onNote?.(`Trial ${id} was given a result while it ran, and keeps it. The run gave: ${result}`);
    else if (told.state === 'abandoned')
      onNote?.(`Trial ${id} was abandoned, so its result does not count: ${result}`);
    else await onTrial?.(told, ledger);
  }
}
