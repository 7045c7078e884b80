import { accessSync, constants, readFileSync, statSync, type Stats } from 'node:fs';
import { basename, delimiter, isAbsolute, join, resolve } from 'node:path';
import { onDisk } from '../../node/study/disk-errors.js';
import { CorboError } from '../../support/errors.js';
import { checkLimit, LIMITS } from '../../support/limits.js';
import { didYouMean } from '../../support/nearest.js';
import { namesUsed, strayPlaceholders } from './placeholders.js';
import { OWN_FILES } from '../../node/study/trial-folder.js';

export interface ProgramOptions {
  command: string[];
  /** Files to fill and put in each trial's folder. */
  templates?: string[];
  /** Where the program runs, if not in the trial's folder. */
  cwd?: string;
  /** In milliseconds. */
  timeout?: number;
  /** It runs on other machines, whose PATH may hold programs that this one's lacks. */
  elsewhere?: boolean;
  onNote?: (text: string) => void;
}

export interface Template {
  /** Its name in a trial's folder. */
  name: string;
  /** The absolute path of the unfilled file. */
  source: string;
  bytes: Buffer;
  mode: number;
}

/** A simulator's command, checked as far as can be done without running it. */
export interface Program {
  /** As typed. */
  command: string[];
  /** Each argument: a fixed text, one with placeholders, or one that the path of a filled `template` follows. */
  parts: { text: string; fixed: boolean; template?: string }[];
  templates: Template[];
  cwd?: string;
  timeout?: number;
}

const SCRIPT = /^[^\s-]\S*\.(py|[mc]?js|ts|sh|R|jl|rb|pl)$/;

function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function findOnPath(name: string): string | undefined {
  const endings = process.platform === 'win32' ? ['', '.exe', '.com'] : [''];
  return (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => endings.map((ending) => resolve(folder, name + ending)))
    .find(isExecutable);
}

function readTemplates(paths: readonly string[]): Template[] {
  const taken = new Set<string>(Object.values(OWN_FILES));
  return paths.map((path) => {
    const status = statusOf(path);
    if (!status?.isFile())
      throw new CorboError('file', `The template ${path} is not a file. Check its path.`);
    checkLimit(status.size, LIMITS.templateFileBytes, `bytes in ${path}`, 'Let a small deck include it.');
    const name = basename(path).replace(/(?<=.)\.template$/, '');
    if (taken.has(name)) {
      throw new CorboError(
        'option',
        `A trial's folder already has a file named ${name}. Rename the template ${path}.`,
      );
    }
    taken.add(name);
    const bytes = onDisk(`read ${path}`, () => readFileSync(path));
    return { name, source: resolve(path), bytes, mode: status.mode | 0o200 };
  });
}

function locateProgram(name: string, start: string, elsewhere = false): string {
  const path = resolve(start, name);
  const isPath = basename(name) !== name;
  if (isPath ? isExecutable(path) : findOnPath(name)) return isPath ? path : name;
  if (elsewhere && !statusOf(path) && (!isPath || isAbsolute(name))) return name;
  let fault = isPath
    ? 'does not exist. Check its path'
    : 'is not on the PATH. Check its name, or give its path';
  if (statusOf(path)?.isFile()) {
    fault = isExecutable(path)
      ? `is not on the PATH. Write ./${name}`
      : 'is not executable. Put its interpreter before it, or use chmod +x';
  } else if (/\s/.test(name)) {
    fault = 'was not found. No shell splits the command: leave out the quotes around it, or use sh -c';
  }
  throw new CorboError('option', `The program ${JSON.stringify(name)} ${fault}.`);
}

/** An argument such as `--deck=beam.inp` or `beam.inp`, as its flag and what may be a path. */
function splitFlag(argument: string): [flag: string, path: string] {
  const [, flag = '', path] = /^(--?[\w-]+=)?(.*)$/s.exec(argument)!;
  return [flag, path];
}

/** The program runs in the trial's folder, where a path typed for the starting folder would not be found. */
function absolute(argument: string, isTemplate: (path: string) => boolean): string {
  const [flag, path] = splitFlag(argument);
  const status = isTemplate(path) ? undefined : statusOf(path);
  // A bare word that names a folder is more likely a subcommand, as in `make test`.
  const isPath = status?.isFile() || (status?.isDirectory() && path.includes('/') && path !== './');
  return isPath && !isAbsolute(path) ? flag + resolve(path) : argument;
}

/** A near miss of a parameter that is used nowhere is a typing mistake. Other braces are the program's own. */
function noteStrays(texts: Map<string, string>, names: string[], onNote: ProgramOptions['onNote']): void {
  const used = [...texts.values()].flatMap((text) => namesUsed(text, names));
  const unused = names.filter((name) => !used.includes(name));
  for (const [place, text] of texts) {
    for (const stray of strayPlaceholders(text, names).slice(0, 1000)) {
      const [name] = stray.split(':');
      const hint = names.includes(name) ? ` Formats are as in {${name}:10.4f}.` : didYouMean(name, unused);
      if (hint) onNote?.(`{${stray}} in ${place} is not a placeholder, and is left as it is.${hint}`);
    }
  }
}

/** Refuses a command that cannot work, before any of the budget goes on it. */
export function prepareProgram(options: ProgramOptions, parameters: readonly string[]): Program {
  const { command, timeout, onNote } = options;
  if (command.length === 0) {
    throw new CorboError(
      'option',
      'Name the simulator after "--", as in: corbo run … -- python3 simulate.py',
    );
  }
  const cwd = options.cwd === undefined ? undefined : resolve(options.cwd);
  if (cwd !== undefined && !statusOf(cwd)?.isDirectory()) {
    throw new CorboError('option', `--cwd is ${options.cwd}, which is not a folder. Check its path.`);
  }
  const names = [...parameters, 'trial', 'folder'];
  const templates = readTemplates(options.templates ?? []);
  const isTemplate = (path: string): boolean =>
    cwd === undefined && templates.some(({ name }) => name === join(path));

  const parts = command.map((text, index) => {
    if (names.some((name) => text.includes(`{${name}`))) return { text, fixed: false };
    // An argument that names a template means its filled copy, even if the path leads to the unfilled file.
    const [flag, path] = splitFlag(text);
    const named = templates.find(({ source }) => source === resolve(cwd ?? '.', path));
    if (named && !isTemplate(path)) return { text: flag, fixed: true, template: named.name };
    if (index === 0 && isTemplate(text)) return { text: `./${join(text)}`, fixed: true };
    if (index === 0) return { text: locateProgram(text, cwd ?? '.', options.elsewhere), fixed: true };
    if (index === 1 && SCRIPT.test(text) && !isTemplate(text) && !statusOf(resolve(cwd ?? '.', text))) {
      throw new CorboError('option', `The script ${text} does not exist. Check its path.`);
    }
    return { text: cwd === undefined ? absolute(text, isTemplate) : text, fixed: true };
  });
  const decks = templates.map(({ name, bytes }) => [name, bytes.toString()] as const);
  noteStrays(new Map([['the command', command.join('\n')], ...decks]), names, onNote);
  return { command, parts, templates, cwd, timeout };
}
