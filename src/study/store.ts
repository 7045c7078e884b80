import { parseProblem, type ParsedProblem } from '../problem/problem.js';
import { resolveOptions, wholeNumber, type Settings } from '../search/options.js';
import { defaultInitial } from '../search/design.js';
import { CorboError } from '../support/errors.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import {
  conform,
  eventSchema,
  headerSchema,
  isRecord,
  NEW_IN_VERSION_2,
  STORED_OPTIONS,
  UPGRADE,
  VERSION,
} from './events.js';
import type { Header, StudyEvent } from './events.js';
import { FORMAT, studyFiles, type StudyFile } from './file.js';
import { Ledger } from './ledger.js';
import { problemChanges } from './problem-changes.js';
import type { StudyOptions } from './types.js';

export const STUDY_OPTIONS = ['initial', 'file'];

/** Keeps a study's ledger, in memory alone or in step with a file that other processes may share. */
export class Store {
  readonly file?: StudyFile;
  private current?: Ledger;
  /** The file's version of the format, once it has a header. */
  private version?: number;
  private readonly given: StudyOptions;

  /** Without a problem, the file must exist, and its own problem is used. Nothing is written yet. */
  constructor(
    /** The problem that the caller works with. Without one, it follows the study's. */
    private expected: ParsedProblem | undefined,
    options: StudyOptions,
  ) {
    this.given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
    checkOptions(this.given);
    this.current = expected && new Ledger(expected);
    const name = options.file;
    if (name === undefined) return;
    if (typeof name !== 'string' || name === '') {
      throw new CorboError('option', `The study's file is ${JSON.stringify(name)}. Give a path.`);
    }
    this.file = studyFiles.get().open(name, {
      line: (value) => this.readLine(value, name),
      restart: () => {
        [this.version, this.current] = [undefined, this.expected && new Ledger(this.expected)];
      },
    });
    const { stated } = this.refresh();
    const changes = expected ? problemChanges(stated, expected) : [];
    if (changes.length === 0) return;
    throw new CorboError(
      'study',
      `The problem has changed from the one in ${name}: ${changes.join('; ')}. To go on under it, use ` +
        `"corbo amend PROBLEM --study ${name}" or Study.open(file).amend(problem). The file was not changed.`,
    );
  }

  /** The caller works with whatever problem the study has. */
  followProblem(): void {
    this.expected = undefined;
  }

  /** The caller has made the latest amendment, and so knows of it. */
  followAmendment(): void {
    this.expected &&= this.current!.stated;
  }

  /** Throws if another process has amended the problem that the caller works with. */
  checkProblem({ stated }: Ledger): void {
    const { expected } = this;
    const changes = expected && expected !== stated ? problemChanges(expected, stated) : [];
    if (changes.length === 0) return this.followAmendment();
    throw new CorboError(
      'study',
      `The problem of ${this.file!.name} was amended meanwhile: ${changes.join('; ')}. ` +
        'Start again with the amended problem. No result is lost.',
    );
  }

  /** Whether a driver of this study's file still runs, in any process. */
  isAlive(driver: string): boolean {
    return this.file?.lockHolder(`driver-${driver}`) !== undefined;
  }

  /** The ledger, with all that other processes have written. */
  refresh(): Ledger {
    this.file?.read();
    if (this.current) return this.current;
    const cause = this.file!.exists() ? 'is empty, or was cut short in its first line' : 'does not exist';
    throw new CorboError(
      'study',
      `The study ${this.file!.name} ${cause}. To start it, give the problem: corbo ask PROBLEM --study FILE`,
    );
  }

  /** The options in force: those given, then those stored, then the defaults. */
  options(ledger: Ledger): { settings: Settings; initial: number } {
    const options: StudyOptions = { ...ledger.options, ...this.given };
    return {
      settings: resolveOptions(options, STUDY_OPTIONS),
      initial: options.initial ?? defaultInitial(ledger.problem),
    };
  }

  /** Records the events that `decide` draws from the latest state. No other process writes in between. */
  update(decide: (ledger: Ledger) => StudyEvent[]): Ledger {
    if (!this.file) {
      const ledger = this.refresh();
      const events = decide(ledger);
      // As in a file, the defaults that the first problem gave outlast an amendment.
      if (events.length > 0) ledger.options = this.storedOptions(ledger);
      for (const event of events) ledger.apply(event);
      return ledger;
    }
    this.file.append(() => {
      const ledger = this.refresh();
      const events = decide(ledger);
      return events.length > 0 ? [...this.preamble(ledger, events), ...events] : [];
    });
    return this.current!;
  }

  private storedOptions(ledger: Ledger): Header['options'] {
    const { settings, initial } = this.options(ledger);
    const all = { ...settings, initial };
    return Object.fromEntries(STORED_OPTIONS.map((name) => [name, all[name]]));
  }

  /** The header of a new file, or the lines for a version and for options that have changed. */
  private preamble(ledger: Ledger, events: readonly StudyEvent[]): (Header | StudyEvent)[] {
    const options = this.storedOptions(ledger);
    if (!this.version) return [{ format: FORMAT, version: VERSION, problem: ledger.stated.source, options }];
    const isOutgrown = this.version < VERSION && events.some(({ event }) => NEW_IN_VERSION_2.includes(event));
    const changed = STORED_OPTIONS.some((name) => options[name] !== ledger.options[name]);
    return [...(isOutgrown ? [UPGRADE] : []), ...(changed ? [{ event: 'options' as const, options }] : [])];
  }

  private readLine(value: unknown, name: string): void {
    const version = isRecord(value) ? value.version : undefined;
    if (typeof version === 'number' && version > VERSION) {
      throw new CorboError(
        'study',
        `${name} is in version ${version} of the study format, and this corbo reads up to version ` +
          `${VERSION}. Install a newer corbo. The file was not changed.`,
      );
    }
    if (!this.version) return this.readHeader(value);
    const event = conform(eventSchema, value);
    if (event.event === UPGRADE.event && version === UPGRADE.version) return void (this.version = version);
    if (event.event === 'options') checkOptions(event.options);
    this.current!.apply(event);
  }

  private readHeader(value: unknown): void {
    const header = conform(headerSchema, value);
    checkOptions(header.options);
    // The stored order of the parameters holds, since the trials depend on it.
    this.current = new Ledger(parseProblem(header.problem, 'its problem'));
    this.current.options = header.options;
    this.version = header.version;
  }
}

function checkOptions(options: StudyOptions): void {
  resolveOptions(options, STUDY_OPTIONS);
  if (options.initial === undefined) return;
  checkLimit(wholeNumber('initial', options.initial, 0), LIMITS.runs, 'initial trials', 'Ask for fewer.');
}
