import { CorboError } from '../support/errors.js';
import { didYouMean } from '../support/nearest.js';
import { isBlank, quote, quoteAll, tidy } from './cells.js';
import { isNumeric } from './numbers.js';
import type { Cell, ColumnSpec, Grid } from './types.js';
import { isKnownUnit, sameUnit, splitHeading } from './units.js';
import { unguard } from './write.js';

/** The header is among a table's first rows. */
export const HEADER_SEARCH_ROWS = 200;

type Spelling = (name: string) => string;

/** Ever looser ways to compare names. The first that finds a column decides. */
const SPELLINGS: Spelling[] = [
  tidy,
  (name) => tidy(name).toLowerCase(),
  // NumPy writes its header as a comment.
  (name) => tidy(name.replace(/^# /, '').replace(/[_()[\]]|(?<=[a-z])-(?=[a-z])/gi, ' ')).toLowerCase(),
];

/** A column's name and unit. A problem may have the unit inside the name, as in `Warpage (mm)`. */
export function nameAndUnit({ name, unit }: ColumnSpec): { name: string; unit?: string } {
  const split = splitHeading(name);
  return split.unit !== undefined && isKnownUnit(split.unit)
    ? { unit: unit ?? split.unit, name: split.name }
    : { name, unit };
}

/** Whether a heading is a column's name with some unit, or with none, and which. */
function unitBeside(heading: string, column: ColumnSpec, spell: Spelling): { unit?: string } | undefined {
  const { name, unit } = nameAndUnit(column);
  const split = splitHeading(heading);
  if (spell(split.name) === spell(name)) return { unit: split.unit };
  // `T_min` may be a minimum, so this form counts only where it is checked against the problem's unit.
  const [, start = '', end = ''] = /^(.*[^ _])[ _]([^ _]+)$/.exec(heading) ?? [];
  return unit && spell(start) === spell(name) && isKnownUnit(end) ? { unit: end } : undefined;
}

/** The unit in the heading that was matched with a column. */
export function unitInHeading(heading: string, column: ColumnSpec): string | undefined {
  const loosest = SPELLINGS[SPELLINGS.length - 1];
  return loosest(heading) === loosest(column.name) ? undefined : unitBeside(heading, column, loosest)?.unit;
}

/** For each column, the cells of a row that could be its heading. One is a match; more are a doubt. */
function headings(row: readonly Cell[], columns: readonly ColumnSpec[]): number[][] {
  const found: number[][] = columns.map(() => []);
  const claimed = new Set<number>();
  const match = (spell: Spelling, nameOf: (column: ColumnSpec) => string): void => {
    if (found.every((cells) => cells.length > 0)) return;
    const spelt = row.map((cell, at) => (claimed.has(at) ? undefined : spell(unguard(String(cell)))));
    columns.forEach((column, index) => {
      if (found[index].length > 0) return;
      const name = spell(nameOf(column));
      for (let at = spelt.indexOf(name); at >= 0; at = spelt.indexOf(name, at + 1)) found[index].push(at);
      found[index].forEach((at) => claimed.add(at));
    });
  };
  // Stray spaces make no column less of a duplicate, unless they alone tell two wanted names apart.
  const needsExact = new Set(columns.map(({ name }) => tidy(name))).size < columns.length;
  for (const spell of needsExact ? [String, ...SPELLINGS] : SPELLINGS) {
    match(spell, ({ name }) => name);
    match(spell, ({ name, unit }) => (unit ? `${name} (${unit})` : name));
    match(spell, ({ name, unit }) => (unit ? `${name} [${unit}]` : name));
  }
  if (found.every((cells) => cells.length > 0)) return found;
  const spare = [...row.keys()].filter((at) => !claimed.has(at) && !isBlank(row[at]) && !isNumeric(row[at]));
  // A heading with the problem's unit outranks one with another, which is matched so that it can be named.
  for (const anyUnit of [false, true]) {
    for (const spell of SPELLINGS) {
      const free = spare.filter((at) => !claimed.has(at));
      const spelt = free.map((at) => spell(unguard(String(row[at]))));
      columns.forEach((column, index) => {
        if (found[index].length > 0 || column.text) return;
        const { name, unit: wanted } = nameAndUnit(column);
        const start = spell(name);
        found[index] = free.filter((at, position) => {
          const heading = unguard(String(row[at])).trim();
          const beside = spelt[position].startsWith(start) ? unitBeside(heading, column, spell) : undefined;
          return beside && (anyUnit || (wanted && beside.unit && sameUnit(beside.unit, wanted)));
        });
        found[index].forEach((at) => claimed.add(at));
      });
    }
  }
  return found;
}

/** The number of wanted columns that a row names or, when none is wanted, the number of words in it. */
export function headerScore(row: readonly Cell[], columns: readonly ColumnSpec[]): number {
  if (columns.length === 0) return row.filter((cell) => !isBlank(cell) && !isNumeric(cell)).length;
  const required = columns.filter((column) => !column.optional);
  return headings(row, required).filter((cells) => cells.length > 0).length;
}

/** With no names to look for: the first row with the most distinct words, among those above the data. */
function guessHeaderRow(rows: readonly (readonly Cell[])[]): number {
  const widths = rows.map((row) => row.filter((cell) => !isBlank(cell)).length);
  const widest = Math.max(...widths);
  const data = rows.findIndex(
    (row, at) => at > 0 && widths[at] > Math.min(2, widest / 2) && row.some(isNumeric),
  );
  const above = rows.slice(0, data < 0 ? undefined : data);
  const names = above.map((row) => new Set(row.filter((cell) => !isBlank(cell) && !isNumeric(cell))).size);
  return Math.max(0, names.indexOf(Math.max(...names)));
}

/** The index in `grid.head` of the first row that names the most columns. */
export function findHeaderRow(grid: Grid, columns: readonly ColumnSpec[]): number {
  if (grid.rowWord === 'record') return 0;
  const rows = grid.head.rows.slice(0, HEADER_SEARCH_ROWS);
  const required = columns.filter((column) => !column.optional).length;
  const complete = required > 0 ? rows.findIndex((row) => headerScore(row, columns) === required) : -1;
  if (complete >= 0) return complete;
  const scores = columns.length > 0 ? rows.map((row) => headerScore(row, columns)) : [];
  const best = Math.max(0, ...scores);
  return best > 0 ? scores.indexOf(best) : guessHeaderRow(rows);
}

function missingColumns(
  missing: ColumnSpec[],
  header: readonly string[],
  spare: string[],
  place: string,
): string {
  const hints = missing.map(({ name }) => {
    const longer = spare.find((heading) => heading.toLowerCase().startsWith(`${name.toLowerCase()} `));
    return longer ? didYouMean(longer, [longer]) : didYouMean(name, spare);
  });
  const hinted = Math.max(
    0,
    hints.findIndex((hint) => hint !== ''),
  );
  const others = missing.filter((_, index) => index !== hinted).map(({ name }) => name);
  const named = header.filter((name) => name !== '');
  const remedy = named.every(isNumeric)
    ? "Add a first row with the columns' names."
    : `The columns are ${quoteAll(named)}. Rename one, or add the column.`;
  return (
    `${place}: there is no column ${quote(missing[hinted].name)}.${hints[hinted]} ` +
    `${others.length > 0 ? `Also missing: ${quoteAll(others)}. ` : ''}${remedy}`
  );
}

/** A row's cells as the names of columns. */
export function headerNames(row: readonly Cell[]): string[] {
  return row.map((cell) => unguard(String(cell)).trim());
}

/** Where each column is in the header, or −1 for an optional one that is absent. */
export function matchColumns(row: readonly Cell[], columns: readonly ColumnSpec[], place: string): number[] {
  const header = headerNames(row);
  const found = headings(row, columns);
  found.forEach((cells, index) => {
    const { name } = columns[index];
    if (cells.length > 1) {
      const which = cells.slice(0, 5).map((at) => `${at + 1} (${quote(header[at])})`);
      throw new CorboError(
        'data',
        `${place}: the columns ${which.join(' and ')} could each be ${quote(name)}. ` +
          'Give each column its own name, spelt and capitalised as in the problem.',
      );
    }
    const rival = found.findIndex(
      (others, other) => other > index && cells.some((at) => others.includes(at)),
    );
    if (rival >= 0) {
      throw new CorboError(
        'data',
        `${place}: the column ${quote(header[cells[0]])} could be ${quote(name)} or ${quote(columns[rival].name)}. ` +
          'Spell and capitalise it as in the problem.',
      );
    }
  });
  const indexes = found.map((cells) => cells[0] ?? -1);
  const missing = columns.filter((column, index) => indexes[index] < 0 && !column.optional);
  if (missing.length > 0) {
    const spare = header.filter((name, at) => name !== '' && !indexes.includes(at));
    throw new CorboError('data', missingColumns(missing, header, spare, place));
  }
  return indexes;
}
