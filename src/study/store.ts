import { parseProblem, type ParsedProblem } from '../problem/problem.js';
import { resolveOptions, wholeNumber, type Settings } from '../search/options.js';
import { defaultInitial } from '../search/design.js';
import { CorboError } from '../support/errors.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import { conform, eventSchema, headerSchema, isRecord, STORED_OPTIONS, VERSION } from './events.js';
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
  private hasHeader = false;
  private readonly given: StudyOptions;

  /** Without a problem, the file must exist, and its own problem is used. Nothing is written yet. */
  constructor(
    private readonly problem: ParsedProblem | undefined,
    options: StudyOptions,
  ) {
    this.given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
    checkOptions(this.given);
    this.current = problem && new Ledger(problem);
    const name = options.file;
    if (name === undefined) return;
    if (typeof name !== 'string' || name === '') {
      throw new CorboError('option', `The study's file is ${JSON.stringify(name)}. Give a path.`);
    }
    this.file = studyFiles.get().open(name, {
      line: (value) => (this.hasHeader ? this.readEvent(value) : this.readHeader(value, name)),
      restart: () => {
        [this.hasHeader, this.current] = [false, problem && new Ledger(problem)];
      },
    });
    this.refresh();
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
      for (const event of decide(ledger)) ledger.apply(event);
      return ledger;
    }
    this.file.append(() => {
      const ledger = this.refresh();
      const events = decide(ledger);
      return events.length > 0 ? [...this.preamble(ledger), ...events] : [];
    });
    return this.current!;
  }

  /** The header of a new file, or a line for options that have changed. */
  private preamble(ledger: Ledger): (Header | StudyEvent)[] {
    const { settings, initial } = this.options(ledger);
    const all = { ...settings, initial };
    const options = Object.fromEntries(STORED_OPTIONS.map((name) => [name, all[name]]));
    if (!this.hasHeader)
      return [{ format: FORMAT, version: VERSION, problem: ledger.problem.source, options }];
    const changed = STORED_OPTIONS.some((name) => options[name] !== ledger.options[name]);
    return changed ? [{ event: 'options', options }] : [];
  }

  private readEvent(value: unknown): void {
    const event = conform(eventSchema, value);
    if (event.event === 'options') checkOptions(event.options);
    this.current!.apply(event);
  }

  private readHeader(value: unknown, name: string): void {
    if (isRecord(value) && typeof value.version === 'number' && value.version > VERSION) {
      throw new CorboError(
        'study',
        `${name} is in version ${value.version} of the study format, and this corbo reads up to version ` +
          `${VERSION}. Install a newer corbo. The file was not changed.`,
      );
    }
    const header = conform(headerSchema, value);
    checkOptions(header.options);
    const stored = parseProblem(header.problem, 'its problem');
    const changes = this.problem ? problemChanges(stored, this.problem) : [];
    if (changes.length > 0) {
      throw new CorboError(
        'study',
        `The problem has changed since ${name} was started: ${changes.join('; ')}. Undo the change, or ` +
          'carry the trials into a new study with "corbo export" and "corbo import". The file was not changed.',
      );
    }
    // The stored order of the parameters holds, since the trials depend on it.
    this.current = new Ledger(stored);
    this.current.options = header.options;
    this.hasHeader = true;
  }
}

function checkOptions(options: StudyOptions): void {
  resolveOptions(options, STUDY_OPTIONS);
  if (options.initial === undefined) return;
  checkLimit(wholeNumber('initial', options.initial, 0), LIMITS.runs, 'initial trials', 'Ask for fewer.');
}
