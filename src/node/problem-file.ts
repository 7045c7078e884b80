import { statSync } from 'node:fs';
import { CorboError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { readTextFile } from '../table/text.js';
import { parseProblem, type ParsedProblem } from '../problem/problem.js';
import { YamlFile } from '../problem/yaml.js';

/** A problem from the text of a YAML or JSON file. */
export function parseProblemText(
  text: string,
  name: string,
  onNote?: (message: string) => void,
): ParsedProblem {
  const parse = (file: YamlFile): ParsedProblem => {
    const problem = parseProblem(file.value, (path) => file.placeOf(path));
    for (const doubt of file.doubts) onNote?.(doubt);
    return problem;
  };
  // JSON has quotes around all its text, so its numbers are numbers.
  const file = new YamlFile(text, name, { keepsLabels: !/^\{\s*"/m.test(text.trimStart()) });
  try {
    return parse(file);
  } catch (error) {
    // A rule may compute with choices that look like labels, which shows them to be numbers.
    try {
      return parse(new YamlFile(text, name, { keepsLabels: false }));
    } catch {
      throw error;
    }
  }
}

/** Whether a path that may name a problem or a table names a problem. JSON can be either. */
export function looksLikeProblem(path: string): boolean {
  if (path === '-' || /\.(csv|tsv|xls[xm]?(:.*)?)$/i.test(path)) return false;
  try {
    // A pipe can be read only once.
    if (/\.ya?ml$/i.test(path) || !statSync(path).isFile()) return true;
    const text = readTextFile(path, LIMITS.problemFileBytes);
    return !/^\s*\[/.test(text) && /\b(parameters|m(in|ax)imi[sz]e)["']?\s*:/.test(text);
  } catch {
    // The reader of tables says what is wrong with the path.
    return false;
  }
}

/** Reads a problem from a YAML or JSON file. Errors name the file, the line and the column. */
export function readProblemFile(path: string, onNote?: (message: string) => void): ParsedProblem {
  if (/\.(csv|tsv|xlsx?)$/i.test(path)) {
    throw new CorboError(
      'problem',
      `${path} is a table, where a problem in YAML or JSON is needed. Give the problem first, ` +
        'or draft one with "corbo init".',
    );
  }
  return parseProblemText(readTextFile(path, LIMITS.problemFileBytes), path, onNote);
}
