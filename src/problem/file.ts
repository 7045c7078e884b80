import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit, type Document } from 'yaml';
import { CorboError, messageOf } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { readTextFile } from '../table/text.js';
import { parseProblem, type ParsedProblem } from './problem.js';
import type { Path } from './shape.js';
import { atPlace } from './values.js';

const SYNTAX_REMEDIES: Record<string, string> = {
  TAB_AS_INDENT: 'a line is indented with a tab. Indent with spaces.',
  MULTIPLE_DOCS: 'a second document starts here. Keep one problem in a file.',
};

/** Where the key or item at `path` starts, or else the nearest thing that holds it. */
function offsetOf(document: Document, path: Path): number | undefined {
  let node: unknown = document.contents;
  let offset: number | undefined;
  for (const key of path) {
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && item.key.value === key)
      : undefined;
    const start = isSeq(node) ? node.items[Number(key)] : pair?.key;
    if (!isNode(start)) break;
    offset = start.range?.[0];
    node = pair ? pair.value : start;
  }
  return offset;
}

/** A problem from the text of a YAML or JSON file. */
export function parseProblemText(text: string, name: string): ParsedProblem {
  const lineCounter = new LineCounter();
  const placeOf = (offset: number | undefined): string => {
    if (offset === undefined) return name;
    const { line, col } = lineCounter.linePos(offset);
    return `${name}, line ${line}, column ${col}`;
  };
  const refuse = (offset: number | undefined, message: string): never => {
    throw new CorboError('problem', atPlace(placeOf(offset), message));
  };
  const document = parseDocument(text, { lineCounter, prettyErrors: false, stringKeys: true, merge: true });
  const [error] = document.errors;
  if (error) refuse(error.pos[0], SYNTAX_REMEDIES[error.code] ?? `${error.message}.`);
  visit(document, {});
  let input: unknown;
  try {
    input = document.toJS();
  } catch (thrown) {
    refuse(undefined, messageOf(thrown));
  }
  return parseProblem(input, (path) => placeOf(offsetOf(document, path)));
}

/** Reads a problem from a YAML or JSON file. Errors name the file, the line and the column. */
export function readProblemFile(path: string): ParsedProblem {
  return parseProblemText(readTextFile(path, LIMITS.problemFileBytes), path);
}
