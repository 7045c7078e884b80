import { existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { CorboError, messageOf } from '../../support/errors.js';
import type { Outcome, Replicate } from './replicate.js';

const SETTINGS_FILE = 'settings.json';
const REPLICATES = 'replicates';

export const RESULT_FILES = [
  'figure.svg',
  'regret.svg',
  'curves.csv',
  'regret.csv',
  'summary.csv',
  'polynomials.csv',
] as const;

function readJson(path: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(readFileSync(path, 'utf8'));
    return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}

/** Where a study keeps its settings, a file for each finished replicate, and its results. */
export class StudyFolder {
  constructor(readonly path: string) {}

  /** Refuses a folder whose results came from other settings. It changes nothing. */
  check(settings: Record<string, unknown>): void {
    const remedy = 'Give another --out.';
    if (existsSync(this.path) && !statSync(this.path).isDirectory()) {
      throw new CorboError('file', `${this.path} is a file, and the study needs a folder. ${remedy}`);
    }
    const saved = readJson(join(this.path, SETTINGS_FILE));
    if (!saved || !('pseudo-simulator' in saved)) {
      const taken = [SETTINGS_FILE, REPLICATES, ...RESULT_FILES].find((name) =>
        existsSync(join(this.path, name)),
      );
      if (taken === undefined) return;
      throw new CorboError(
        'study',
        `${this.path} already has ${taken}, but no study's ${SETTINGS_FILE} to say what made it. ${remedy}`,
      );
    }
    for (const [name, value] of Object.entries(settings)) {
      if (isDeepStrictEqual(saved[name], JSON.parse(JSON.stringify(value)))) continue;
      const difference =
        typeof value === 'object'
          ? `another ${name}`
          : `${name} ${String(saved[name])}, not ${String(value)}`;
      throw new CorboError(
        'study',
        `${this.path} holds a study with ${difference}, and results of different settings cannot be mixed. ` +
          `${remedy} To resume that study, use the settings in ${join(this.path, SETTINGS_FILE)}.`,
      );
    }
  }

  /** Starts a study here, or resumes the same one. */
  claim(settings: Record<string, unknown>): void {
    this.check(settings);
    this.write(SETTINGS_FILE, `${JSON.stringify(settings, undefined, 2)}\n`);
  }

  /** The file appears whole or not at all, whenever the process is stopped. */
  write(name: string, text: string): void {
    const path = join(this.path, name);
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(`${path}.${process.pid}.tmp`, text);
      renameSync(`${path}.${process.pid}.tmp`, path);
    } catch (cause) {
      const message = `${path} cannot be written: ${messageOf(cause)}. Give --out a folder with room that you may write to.`;
      throw new CorboError('file', message, { cause });
    }
  }

  save(replicate: Replicate, outcome: Outcome): void {
    this.write(fileOf(replicate), `${JSON.stringify(outcome)}\n`);
  }

  /** A replicate whose file is damaged counts as not yet run. */
  load(replicate: Replicate, steps: number): Outcome | undefined {
    const { best, seconds, stepsTaken } = readJson(join(this.path, fileOf(replicate))) ?? {};
    const isWhole =
      Array.isArray(best) && best.length === steps + 1 && best.every((x) => x === null || Number.isFinite(x));
    return isWhole && typeof seconds === 'number' && typeof stepsTaken === 'number'
      ? { best, seconds, stepsTaken }
      : undefined;
  }
}

function fileOf({ method, initial, number }: Replicate): string {
  return join(REPLICATES, `${method}-${initial}-${number}.json`);
}
