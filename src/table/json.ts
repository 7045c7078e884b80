import { CorboError, messageOf } from '../support/errors.js';
import { checkLimit, LIMITS } from '../support/limits.js';
import type { Cell, Grid } from './types.js';

type JsonObject = Record<string, unknown>;

function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A header such as `[Cu],[Zn]` starts with a bracket too. */
export function looksLikeJson(text: string, name: string): boolean {
  return (
    /^\s*((\/\/|```).*[\r\n]\s*)?(\{\s*["}]|\[\s*[[{\]])/.test(text) ||
    (/\.(json|jsonl|ndjson)$/i.test(name) && /\S/.test(text))
  );
}

const STRING_OR_SLIP = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity|,(?=\s*[\]}])/g;

/** Forgives a last comma, and the bare NaN and Infinity that Python writes. In quotes they read as in CSV. */
function parseLeniently(text: string): unknown {
  const fix = (token: string): string => (token === ',' ? ' ' : token.startsWith('"') ? token : `"${token}"`);
  return JSON.parse(/NaN|Infinity|,\s*[\]}]/.test(text) ? text.replace(STRING_OR_SLIP, fix) : text);
}

function parseAt(text: string, name: string, firstLine?: number): unknown {
  try {
    return parseLeniently(text);
  } catch (error) {
    const position = /at position (\d+)/.exec(messageOf(error));
    const line = firstLine ?? (position && text.slice(0, Number(position[1])).split('\n').length);
    const cause = messageOf(error)
      .replace(/ (in JSON )?at position.*| is not valid JSON$/s, '')
      .replace(/\s+/g, ' ');
    const place = line ? `${name}, line ${line}` : name;
    throw new CorboError('data', `${place}: this is not valid JSON (${cause}). Fix it, or export it again.`);
  }
}

/** One document, or one object on each line. Lines of comment and code fences count as blank. */
function parseDocument(written: string, name: string): unknown {
  const text = written.replace(/(?<![^\r\n])[ \t]*(\/\/|```).*/g, '');
  if (!/^\s*\{[^\r\n]*\}[ \t]*[\r\n]\s*\{/.test(text)) return parseAt(text, name);
  return text
    .split(/\r\n?|\n/)
    .flatMap((line, index) => (line.trim() ? [parseAt(line, name, index + 1)] : []));
}

function toCell(value: unknown): Cell {
  if (value === null || value === undefined) return '';
  if (typeof value === 'object') return Array.isArray(value) ? '[…]' : '{…}';
  return value as Cell;
}

function checkArea(rows: number, columns: number, name: string): void {
  checkLimit(
    rows * columns,
    LIMITS.tableCells,
    `cells in ${name}`,
    'Give every record the same keys, or use CSV.',
  );
}

function fromRecords(records: readonly JsonObject[], name: string): unknown[][] {
  const keys = new Set<string>();
  for (const record of records) for (const key of Object.keys(record)) keys.add(key);
  checkArea(records.length, keys.size, name);
  const header = [...keys];
  return [
    header,
    ...records.map((record) => header.map((key) => (Object.hasOwn(record, key) ? record[key] : null))),
  ];
}

/** Columns are arrays of one length or, from pandas, objects with the same keys. */
function fromColumns(columns: JsonObject, name: string): unknown[][] {
  const header = Object.keys(columns);
  const values = Object.values(columns) as JsonObject[];
  const labels = Object.keys(values[0]);
  const odd = values.findIndex(
    (column) =>
      Object.keys(column).length !== labels.length || !labels.every((at) => Object.hasOwn(column, at)),
  );
  if (odd >= 0) {
    throw new CorboError(
      'data',
      `${name}: the columns "${header[0]}" and "${header[odd]}" do not have the same rows. ` +
        'Give a list of records, or columns of one length with null for a missing value.',
    );
  }
  return [header, ...labels.map((label) => values.map((column) => column[label]))];
}

/** The header, then the rows. */
function toRows(document: unknown, name: string): unknown[][] {
  if (Array.isArray(document)) {
    if (document.length > 0 && document.every(Array.isArray)) return document;
    const odd = document.findIndex((record) => !isObject(record));
    if (odd < 0) return fromRecords(document, name);
    throw new CorboError(
      'data',
      `${name}, record ${odd + 1}: this is not an object. Write it as {"x": 1, "y": 2}.`,
    );
  }
  if (isObject(document)) {
    const values = Object.values(document);
    const { columns, data } = document;
    if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray)) return [columns, ...data];
    const lists = values.filter((value) => Array.isArray(value) && value.some(isObject));
    if (lists.length === 1) return toRows(lists[0], name);
    const nested = values.filter((value) => typeof value === 'object' && value !== null);
    if (nested.length === 0) return fromRecords([document], name);
    if (lists.length === 0 && nested.length === values.length) return fromColumns(document, name);
  }
  throw new CorboError(
    'data',
    `${name} does not hold one table. Give a list of records, as in [{"x": 1, "y": 2}].`,
  );
}

/** The table in a JSON or JSON Lines file. Its header is record 0. */
export function jsonGrid(text: string, name: string): Grid {
  const rows = toRows(parseDocument(text, name), name).map((row) => row.map(toCell));
  return { name, rowWord: 'record', head: { rows, lines: rows.map((_, index) => index) } };
}
