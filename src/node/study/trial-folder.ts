/** A trial's folder is where driver and supervisor meet: either may outlive the other. */
import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import type { ProcessIdentity } from '../process-identity.js';

export const OWN_FILES = {
  parameters: 'parameters.json',
  stdout: 'stdout.log',
  stderr: 'stderr.log',
  slurm: 'slurm.log',
  state: '.corbo',
} as const;

/** What a supervisor is to run. */
export interface Job {
  key: string;
  runner: 'local' | 'slurm';
  /** Unique to this attempt. It is in the environment of each of its processes, and in its Slurm job's name. */
  marker: string;
  command: string[];
  cwd: string;
  environment: Record<string, string>;
  outputs: string[];
  passFail: string[];
  /** Those of `passFail` whose limit is met by 0, and not by 1. */
  passIsZero?: string[];
  timeout?: number;
}

/** How a job ended. NaN and the infinities, which JSON lacks, are text.
 * `doubt` marks a failure that points at the command: certainly, or unless it has worked before. */
export type JobResult =
  { values: Record<string, unknown> } | { reason: string; doubt?: 'certain' | 'likely' };

interface Records {
  job: Job;
  result: JobResult;
  /** The supervisor or the `sbatch` that a driver started. */
  child: ProcessIdentity;
  /** Its Slurm job's id. */
  submitted: string;
  /** Written by the supervisor, and only one can. */
  started: string;
}

/** Room for any result. It is claimed before the run, so that a disk that fills meanwhile loses none. */
const RESULT_BYTES = 16_384;

export class TrialFolder {
  constructor(readonly path: string) {}

  static of(study: string, trial: number): TrialFolder {
    return new TrialFolder(join(`${study}.trials`, String(trial).padStart(4, '0')));
  }

  file(name: keyof typeof OWN_FILES): string {
    return join(this.path, OWN_FILES[name]);
  }

  record(name: keyof Records): string {
    return join(this.file('state'), `${name}.json`);
  }

  /** Undefined if the record is absent, or its writer was killed half-way. */
  read<Name extends keyof Records>(name: Name): Records[Name] | undefined {
    try {
      return JSON.parse(readFileSync(this.record(name), 'utf8')) as Records[Name];
    } catch (error) {
      if (error instanceof SyntaxError || (error as NodeJS.ErrnoException).code === 'ENOENT')
        return undefined;
      throw error;
    }
  }

  write<Name extends keyof Records>(name: Name, value: Records[Name]): void {
    const flags = name === 'result' ? 'r+' : name === 'started' ? 'wx' : 'w';
    const file = openSync(this.record(name), flags);
    try {
      writeFileSync(file, JSON.stringify(value));
      if (name !== 'child') fsyncSync(file);
    } finally {
      closeSync(file);
    }
  }

  /** Makes the folder anew. An earlier attempt's is kept beside it, lest its files pass for this one's. */
  create(): void {
    if (existsSync(this.path)) {
      let attempt = 1;
      while (existsSync(`${this.path}.attempt-${attempt}`)) attempt++;
      renameSync(this.path, `${this.path}.attempt-${attempt}`);
    }
    mkdirSync(this.file('state'), { recursive: true });
    writeFileSync(this.record('result'), ' '.repeat(RESULT_BYTES));
  }

  /** Makes the next driver start the trial afresh, where it would otherwise take up this attempt. */
  disown(): void {
    rmSync(this.record('job'), { force: true });
  }
}
