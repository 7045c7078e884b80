import type { Argv } from 'yargs';
import { CorboError } from '../support/errors.js';
import { didYouMean } from '../support/nearest.js';

/** What yargs knows of the command being parsed. Its published types leave these methods out. */
interface Introspection {
  getOptions(): { key: Record<string, unknown>; array: string[]; alias: Record<string, string[]> };
  getInternalMethods(): {
    getContext(): { commands: string[]; fullCommands: string[] };
    getCommandInstance(): { getCommands(): string[] };
  };
}

function dashed(name: string): string {
  return name.length === 1 ? `-${name}` : `--${name}`;
}

function explainUnknown(names: string[], parser: Introspection, args: readonly string[]): string {
  const flags = args.filter((arg) => arg.startsWith('-')).map((arg) => arg.split('=')[0]);
  const flag = flags.find((typed) => names.includes(typed.replace(/^--?(no-)?/, '')));
  if (flag !== undefined) {
    const lacksDashes = args[0] === 'run' && !args.includes('--');
    const hint = lacksDashes ? ` If it is the simulator's, put "--" before the simulator's command.` : '';
    const nearest = didYouMean(flag, Object.keys(parser.getOptions().key).map(dashed));
    return `There is no flag ${flag}.${nearest}${hint}`;
  }
  const commands = parser.getInternalMethods().getCommandInstance().getCommands();
  if (!args.includes(names[0])) return `There is no flag ${dashed(names[0])}.`;
  return commands.length > 0
    ? `There is no command ${JSON.stringify(names[0])}.${didYouMean(names[0], commands)}`
    : `The argument ${JSON.stringify(names[0])} is one too many. Put quotes around a name with spaces.`;
}

/** One of yargs's complaints, with the nearest match and the way to the command's help. */
export function usageError(complaint: string, yargs: Argv, args: readonly string[]): CorboError {
  const parser = yargs as unknown as Introspection;
  const { commands, fullCommands } = parser.getInternalMethods().getContext();
  const unknown = /^Unknown (?:argument|command)s?: (.*)$/s.exec(complaint);
  const invalid = /Argument: (.*?), Given: (.*?), Choices: (.*)/.exec(complaint);
  const valueless = /^Not enough arguments following: (.*)/.exec(complaint);
  const required = /^Missing required arguments?: (.*)/.exec(complaint);
  let cause = complaint.replace(/\.?$/, '.');
  if (unknown) cause = explainUnknown(unknown[1].split(', '), parser, args);
  else if (invalid) cause = `${dashed(invalid[1])} is ${invalid[2]}. Use one of: ${invalid[3]}.`;
  else if (valueless) cause = `${dashed(valueless[1])} needs a value.`;
  else if (required) cause = `Give ${required[1].split(', ').map(dashed).join(' and ')}.`;
  else if (complaint.startsWith('Not enough non-option arguments')) {
    cause = `An argument is missing: corbo ${fullCommands.join(' ')}`;
  }
  return new CorboError('option', `${cause}\nSee: ${['corbo', ...commands, '--help'].join(' ')}`);
}

/** Refuses a flag that was given twice, which yargs would hand to the command as an array. */
export function refuseRepeats(argv: Record<string, unknown>, yargs: Argv): void {
  const { key, array, alias } = (yargs as unknown as Introspection).getOptions();
  const lists = array.flatMap((name) => [name, ...(alias[name] ?? [])]);
  const repeated = Object.keys(key).find((name) => Array.isArray(argv[name]) && !lists.includes(name));
  if (repeated !== undefined)
    throw new CorboError('option', `${dashed(repeated)} is given twice. Give it once.`);
}

/** No real argument can hold a zero byte. */
const HIDDEN_DASH = '\0';

/** yargs takes the `-` that stands for standard input for a flag, and drops it from a list of paths. */
export function hideDashes(args: readonly string[]): string[] {
  return args.map((arg) => (arg === '-' ? HIDDEN_DASH : arg));
}

export function restoreDashes(argv: Record<string, unknown>): void {
  const restore = (value: unknown): unknown => (value === HIDDEN_DASH ? '-' : value);
  for (const [name, value] of Object.entries(argv)) {
    argv[name] = Array.isArray(value) ? value.map(restore) : restore(value);
  }
}
