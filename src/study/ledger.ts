import { bestObservation, meetsLimits, type ParsedProblem } from '../problem/problem.js';
import type { Observation } from '../problem/types.js';
import { didYouMean } from '../support/nearest.js';
import type { Driver, EventOf, Header, StudyEvent } from './events.js';
import type { BestTrial, Trial } from './types.js';

/** Who evaluates a trial that `optimize` or `corbo run` took on. */
export interface Assignment {
  readonly driver: Driver;
  /** Names this evaluation across restarts, so that its job and its result are found again. */
  readonly key: string;
}

type Fields = Omit<Trial, 'feasible'>;

/** A study's state: what follows from its events, brought up to date one event at a time. */
export class Ledger {
  readonly trials: Trial[] = [];
  /** Built from the stored values alone, so that a resumed study sees what an unbroken one does. */
  readonly observations: Observation[] = [];
  readonly assignments = new Map<number, Assignment>();
  readonly drivers = new Map<string, Driver>();
  /** Each corrected trial as it was first recorded. */
  readonly uncorrected = new Map<number, Trial>();
  /** The outputs that some trial has measured. */
  readonly measured = new Set<string>();
  readonly outputNames: readonly string[];
  options: Header['options'] = {};
  /** What the latest suggestion left for the next. */
  memory: unknown;
  private totalCost = 0;

  constructor(readonly problem: ParsedProblem) {
    this.outputNames = Object.freeze([...new Set(problem.outputs)]);
  }

  /** The cost of all trials, pending ones too. Rounded, so that twenty costs of 0.05 make 1. */
  get spent(): number {
    return Math.round(this.totalCost * 1e9) / 1e9;
  }

  get best(): BestTrial | undefined {
    return this.trials[bestObservation(this.problem, this.observations)] as BestTrial | undefined;
  }

  /** Throws, and changes nothing, if the event cannot follow those before it. */
  apply(event: StudyEvent): void {
    switch (event.event) {
      case 'ask':
        return this.ask(event);
      case 'add':
        return this.add(event);
      case 'tell':
      case 'correct':
        return this.finish(event);
      case 'claim':
      case 'retry':
        return this.reassign(event);
      case 'driver':
        this.drivers.set(event.driver, event);
        return;
      case 'options':
        this.options = event.options;
        return;
      case 'torn':
        return;
    }
  }

  private ask({ trial: id, parameters, measure, cost = 1, driver, memory }: EventOf<'ask'>): void {
    const owner = driver === undefined ? undefined : this.driver(driver);
    this.checkNames(measure ?? []);
    this.append({
      id,
      state: 'pending',
      parameters,
      outputs: {},
      measure: measure ?? this.outputNames,
      cost,
    });
    if (owner) this.assignments.set(id, { driver: owner, key: `${driver}-${id}` });
    if (memory !== undefined) this.memory = memory;
  }

  private add({ trial: id, parameters, outputs, reason }: EventOf<'add'>): void {
    const state = reason !== undefined ? 'failed' : Object.keys(outputs).length > 0 ? 'done' : 'pending';
    this.append({ id, state, parameters, outputs, measure: this.outputNames, cost: 0, reason });
  }

  private finish({ event, trial: id, parameters, outputs, reason }: EventOf<'tell' | 'correct'>): void {
    const before = this.expect(id, event === 'tell' ? ['pending'] : ['done', 'failed']);
    const state = reason === undefined ? 'done' : 'failed';
    this.store({ ...before, state, parameters: parameters ?? before.parameters, outputs, reason });
    if (event === 'correct' && !this.uncorrected.has(id)) this.uncorrected.set(id, before);
  }

  /** A claim carries on an unfinished evaluation under its key; a retry starts a new one. */
  private reassign({ event, trial: id, driver }: EventOf<'claim' | 'retry'>): void {
    const owner = this.driver(driver);
    const before = this.expect(id, [event === 'claim' ? 'pending' : 'failed']);
    const kept = event === 'claim' ? this.assignments.get(id)?.key : undefined;
    this.store({ ...before, state: 'pending', outputs: {}, reason: undefined });
    this.assignments.set(id, { driver: owner, key: kept ?? `${driver}-${id}` });
  }

  private driver(id: string): Driver {
    const driver = this.drivers.get(id);
    if (!driver) throw new Error(`no earlier line introduces the driver ${JSON.stringify(id)}`);
    return driver;
  }

  private expect(id: number, states: Trial['state'][]): Trial {
    const trial = this.trials.at(id - 1);
    if (!trial) throw new Error(`no earlier line asks for trial ${id}`);
    if (!states.includes(trial.state)) throw new Error(`trial ${id} is ${trial.state} at this point`);
    return trial;
  }

  private checkNames(names: readonly string[]): void {
    const unknown = names.find((name) => !this.outputNames.includes(name));
    if (unknown === undefined) return;
    throw new Error(`there is no output ${JSON.stringify(unknown)}.${didYouMean(unknown, this.outputNames)}`);
  }

  private append(fields: Fields): void {
    const next = this.trials.length + 1;
    if (fields.id !== next) throw new Error(`it starts trial ${fields.id}, where trial ${next} is due`);
    this.store(fields);
    this.totalCost += fields.cost;
  }

  private store({ id, state, parameters, outputs, measure, cost, reason }: Fields): void {
    this.checkNames(Object.keys(outputs));
    const point = this.problem.space.toPoint(parameters, `trial ${id}`);
    const values = Float64Array.from(this.problem.outputs, (name) =>
      Object.hasOwn(outputs, name) ? outputs[name]! : NaN,
    );
    this.observations[id - 1] = { point, outputs: values, state };
    // Frozen, because users are handed these very objects.
    this.trials[id - 1] = Object.freeze({
      id,
      state,
      parameters: Object.freeze(parameters),
      outputs: Object.freeze(outputs),
      feasible: state === 'done' && meetsLimits(this.problem, values),
      measure: Object.freeze(measure),
      cost,
      ...(reason !== undefined && { reason }),
    });
    for (const name of Object.keys(outputs)) this.measured.add(name);
  }
}
