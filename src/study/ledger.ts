import { noiseColumns, observedNoise } from '../problem/noise.js';
import { bestObservation, meetsLimits, parseProblem, type ParsedProblem } from '../problem/problem.js';
import type { Observation, Parameter } from '../problem/types.js';
import { didYouMean } from '../support/nearest.js';
import { carryOver, outputUnits, type Amended } from './carry-over.js';
import type { Driver, EventOf, Header, StudyEvent } from './events.js';
import type { BestTrial, Trial } from './types.js';

/** Who evaluates a trial that `optimize` or `corbo run` took on. */
export interface Assignment {
  readonly driver: Driver;
  /** Names this evaluation across restarts, so that its job and its result are found again. */
  readonly key: string;
}

/** All that is recorded of a trial. Abandoning it changes none of the rest, so that it can be undone. */
export interface Entry extends Omit<Trial, 'feasible' | 'state'> {
  readonly state: Observation['state'];
  readonly abandoned?: { readonly reason?: string };
}

/** A study's state: what follows from its events, brought up to date one event at a time. */
export class Ledger {
  readonly trials: Trial[] = [];
  readonly entries: Entry[] = [];
  readonly assignments = new Map<number, Assignment>();
  readonly drivers = new Map<string, Driver>();
  /** What each corrected trial was before each of its corrections. */
  readonly superseded = new Map<number, Entry[]>();
  /** The trials that came with their results, and so were never pending. */
  readonly bornFinished = new Set<number>();
  /** The outputs that some trial has measured. */
  readonly measured = new Set<string>();
  /** Every parameter that the study has had, as it was last declared. */
  readonly knownParameters = new Map<string, Parameter>();
  /** Every output that the study has had, with the unit that it was last declared in. */
  readonly knownOutputs = new Map<string, string | undefined>();
  /** The problem as the user gave it. */
  stated!: ParsedProblem;
  /** The problem as the model has it: with each removed choice that a trial used, under a rule against it. */
  problem!: ParsedProblem;
  outputNames!: readonly string[];
  /** The outputs, and then the columns that give their noise. */
  resultNames!: readonly string[];
  options: Header['options'] = {};
  /** What the latest suggestion left for the next. */
  memory: unknown;
  /** The number of events so far. */
  events = 0;
  /** Grows whenever the runs of a model change their places or their meaning. */
  revision = 0;
  /** By trial. Built from the stored values alone, so that a resumed study sees what an unbroken one does. */
  private readonly runs: (Observation | undefined)[] = [];
  /** How many trials there were at the latest amendment. */
  private amendedAfter = 0;
  private totalCost = 0;

  constructor(problem: ParsedProblem) {
    this.adopt({ stated: problem, problem });
  }

  /** The cost of all trials, pending ones too. Rounded, so that twenty costs of 0.05 make 1. */
  get spent(): number {
    return Math.round(this.totalCost * 1e9) / 1e9;
  }

  /** The runs that a model may see. */
  get observations(): Observation[] {
    return this.runs.filter((run) => run !== undefined);
  }

  /** The trial of each of the `observations`. */
  get observed(): Trial[] {
    return this.trials.filter((_, index) => this.runs[index]);
  }

  get best(): BestTrial | undefined {
    return this.observed[bestObservation(this.problem, this.observations)] as BestTrial | undefined;
  }

  get forbiddenPending(): number[] {
    return this.trials
      .filter((trial) => trial.state === 'pending' && this.isForbidden(trial))
      .map(({ id }) => id);
  }

  /** Whether a trial dates from an earlier problem, and today's would not ask for it. */
  isForbidden({ id }: Trial): boolean {
    const run = id <= this.amendedAfter ? this.runs[id - 1] : undefined;
    return run !== undefined && !this.problem.space.isReachable(run.point);
  }

  /** Throws, and changes nothing, if the event cannot follow those before it. */
  apply(event: StudyEvent): void {
    this.follow(event);
    this.events++;
  }

  private follow(event: StudyEvent): void {
    switch (event.event) {
      case 'ask':
        return this.ask(event);
      case 'add':
        return this.add(event);
      case 'tell':
      case 'correct':
        return this.finish(event);
      case 'abandon':
        return this.setAside(event.trial, { reason: event.reason });
      case 'restore':
        return this.setAside(event.trial, undefined);
      case 'amend':
        return this.amend(event);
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
    if (state !== 'pending') this.bornFinished.add(id);
  }

  private finish({ event, trial: id, parameters, outputs, reason }: EventOf<'tell' | 'correct'>): void {
    const before = this.expect(id, event === 'tell' ? ['pending'] : ['done', 'failed']);
    const state = reason === undefined ? 'done' : 'failed';
    this.store({ ...before, state, parameters: { ...before.parameters, ...parameters }, outputs, reason });
    if (event === 'correct') this.superseded.set(id, [...(this.superseded.get(id) ?? []), before]);
  }

  private setAside(id: number, abandoned: Entry['abandoned']): void {
    const before = this.expect(id, ['pending', 'done', 'failed']);
    if (!abandoned && !before.abandoned) throw new Error(`trial ${id} is not abandoned at this point`);
    this.store({ ...before, abandoned });
    this.revise();
  }

  private amend({ problem, was = {} }: EventOf<'amend'>): void {
    const { entries, ...problems } = carryOver(this, parseProblem(problem, 'its problem'), was);
    this.adopt(problems);
    for (const entry of entries) this.store(entry);
    this.amendedAfter = entries.length;
    this.revise();
  }

  private adopt({ stated, problem }: Omit<Amended, 'entries'>): void {
    [this.stated, this.problem] = [stated, problem];
    this.outputNames = Object.freeze([...new Set(problem.outputs)]);
    this.resultNames = [...this.outputNames, ...noiseColumns(problem).keys()];
    for (const parameter of problem.parameters) this.knownParameters.set(parameter.name, parameter);
    for (const [name, unit] of outputUnits(problem)) this.knownOutputs.set(name, unit);
  }

  /** The memory comes from a fit to other runs or other columns, and would carry their lessons on. */
  private revise(): void {
    this.memory = undefined;
    this.revision++;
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

  private expect(id: number, states: Entry['state'][]): Entry {
    const entry = this.entries.at(id - 1);
    if (!entry) throw new Error(`no earlier line asks for trial ${id}`);
    if (!states.includes(entry.state)) throw new Error(`trial ${id} is ${entry.state} at this point`);
    return entry;
  }

  private checkNames(names: readonly string[]): void {
    const unknown = names.find((name) => !this.knownOutputs.has(name));
    if (unknown === undefined) return;
    throw new Error(`there is no output ${JSON.stringify(unknown)}.${didYouMean(unknown, this.outputNames)}`);
  }

  private append(entry: Entry): void {
    const next = this.trials.length + 1;
    if (entry.id !== next) throw new Error(`it starts trial ${entry.id}, where trial ${next} is due`);
    this.store(entry);
  }

  private observe({ id, state, parameters, outputs }: Entry): Observation | undefined {
    const point = this.problem.space.toPoint(parameters, `trial ${id}`);
    const values = Float64Array.from(this.problem.outputs, (name) =>
      Object.hasOwn(outputs, name) ? outputs[name]! : NaN,
    );
    // A trial that measured only outputs of an earlier problem would pass for a failure.
    if (state === 'done' && values.every(Number.isNaN)) return undefined;
    return { point, outputs: values, ...observedNoise(this.problem, outputs, `trial ${id}`), state };
  }

  private store(entry: Entry): void {
    const { id, state, parameters, outputs, measure, abandoned } = entry;
    this.checkNames(Object.keys(outputs));
    const run = abandoned ? undefined : this.observe(entry);
    const [cost, reason] = [abandoned ? 0 : entry.cost, abandoned?.reason ?? entry.reason];
    this.totalCost += cost - (this.trials.at(id - 1)?.cost ?? 0);
    this.entries[id - 1] = entry;
    this.runs[id - 1] = run;
    // Frozen, because users are handed these very objects.
    this.trials[id - 1] = Object.freeze({
      id,
      state: abandoned ? 'abandoned' : state,
      parameters: Object.freeze(parameters),
      outputs: Object.freeze(outputs),
      feasible: run?.state === 'done' && meetsLimits(this.problem, run.outputs),
      measure: Object.freeze(measure),
      cost,
      ...(reason !== undefined && { reason }),
    });
    for (const name of Object.keys(outputs)) this.measured.add(name);
  }
}
