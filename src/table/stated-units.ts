import { CorboError } from '../support/errors.js';
import { quote, tidy } from './cells.js';
import type { Batch, Cell, ColumnSpec } from './types.js';
import { areComparable, isKnownUnit, sameUnit, splitHeading, unitDifference, unitInLabel } from './units.js';

/** A unit that a table gives for one of the wanted columns. */
export interface StatedUnit {
  name: string;
  unit: string;
  place: string;
}

/** A wanted column, and where the table has it. */
interface Found {
  spec: ColumnSpec;
  index: number;
  /** What its heading has beside the name. */
  headingUnit?: string;
}

interface Heading {
  header: readonly string[];
  line: number;
  above: Batch;
  /** The rows of units, types or descriptions. */
  below: Batch;
}

/** The unit in a cell such as `h`, `[h]` or `Time in the oven (h)`, if corbo knows it. */
function knownUnitIn(cell: Cell): string | undefined {
  const label = tidy(String(cell ?? ''));
  return [unitInLabel(label), splitHeading(label).unit].find((unit) => unit && isKnownUnit(unit));
}

/** Beside known units, any label is a unit. Without them, the row may hold descriptions. */
function unitsBelow(
  row: readonly Cell[],
  columns: readonly Found[],
  { header }: Heading,
): (string | undefined)[] {
  const labels = columns.map(({ index }) => String(row[index]).trim());
  const hasUnits = labels.some((label) => isKnownUnit(unitInLabel(label) ?? '') || /^\[.+\]$/.test(label));
  return labels.map((label, at) => {
    // A heading that is merged over two rows stands in both.
    if (label === header[columns[at].index]) return undefined;
    return hasUnits ? unitInLabel(label) : knownUnitIn(label);
  });
}

/** The units that a table states in its header and in the rows around it, the surest first. */
export function statedUnits(
  columns: readonly Found[],
  heading: Heading,
  place: (line: number) => string,
): StatedUnit[] {
  const { above, below } = heading;
  const rowsBelow = below.rows.map((row) => unitsBelow(row, columns, heading));
  return columns.flatMap(({ spec, index, headingUnit }, at) => {
    if (spec.text || spec.choices?.every((choice) => typeof choice !== 'number')) return [];
    const stated = (unit: string | undefined, line: number): StatedUnit[] =>
      unit === undefined ? [] : [{ name: spec.name, unit, place: place(line) }];
    const labels = rowsBelow.flatMap((units, row) => stated(units[at], below.lines[row]));
    // Another row of labels may hold symbols, such as `t` or `d`, that look like units.
    const agreeing = labels.filter(({ unit }) => spec.unit && sameUnit(unit, spec.unit));
    // Above the header stand titles, and the letters of factors: `A` there is no ampere.
    const over = knownUnitIn(above.rows.at(-1)?.[index] ?? '');
    const isUnitOver = over !== undefined && spec.unit !== undefined && areComparable(over, spec.unit);
    const own = [
      ...stated(headingUnit, heading.line),
      ...(agreeing.length > 0 ? agreeing : labels.filter(({ unit }) => spec.unit ?? isKnownUnit(unit))),
    ];
    return own.length === 0 && isUnitOver ? stated(over, above.lines.at(-1)!) : own;
  });
}

/** Stops at units that differ from those in force, which `where` names, as in `in the problem`. */
export function refuseOtherUnits(
  stated: readonly StatedUnit[],
  inForce: (name: string) => { unit: string; where: string } | undefined,
): void {
  const faults = stated.flatMap(({ name, unit, place }) => {
    const wanted = inForce(name);
    if (!wanted || sameUnit(unit, wanted.unit)) return [];
    return `${place}: ${name} is ${unitDifference(unit, wanted.unit, wanted.where)}`;
  });
  if (faults.length === 0) return;
  throw new CorboError(
    'data',
    `${faults.slice(0, 10).join('\n')}\ncorbo converts nothing. Convert the numbers and their label, or give ` +
      'the problem this unit, with bounds and limits to match. If only the label is wrong, correct it.',
  );
}

/** Text in brackets that is no known unit may tell another quantity apart, as in `yield (predicted)`. */
export function doubtfulHeadings(columns: readonly Found[], header: readonly string[]): string[] {
  return columns
    .filter(
      ({ spec, headingUnit }) => headingUnit && !isKnownUnit(headingUnit) && (!spec.unit || spec.choices),
    )
    .map(({ spec, index }) => `the column ${quote(header[index])} is read as ${quote(spec.name)}.`);
}
