/** Finds columns that another decides, as an oil does its code and a ligand its cone angle. */
import {
  cellsOf,
  countLevels,
  distinctRows,
  isCoded,
  sortedNumbers,
  type Column,
  type Reasons,
} from './columns.js';
import { wordsOf } from './names.js';
import { GROUP } from './vocabulary.js';

/** How often unrelated columns may seem to go together, over all the pairs of a table. */
const FALSE_ALARM = 0.01;
/** Above this, a pair that goes together is not worth a remark. */
const DOUBT = 0.1;
const ANOTHER_NAME =
  /\b(code|id|no|number|name|smiles|inchi|cas|abbr\w*|formula|class|family|supplier|lot)\b/;

/**
 * The chance that `column`, shuffled among the rows, would still be the same wherever `by` is the same.
 * Undefined if it is not.
 */
export function chanceOfAgreeing(column: Column, by: Column, rows: readonly number[]): number | undefined {
  const [values, keys] = [cellsOf(column), cellsOf(by)];
  const groups = new Map<unknown, { value: unknown; size: number }>();
  const unused = new Map<unknown, number>();
  for (const row of rows) {
    const group = groups.get(keys[row]) ?? { value: values[row], size: 0 };
    if (!Object.is(group.value, values[row])) return undefined;
    groups.set(keys[row], { ...group, size: group.size + 1 });
    unused.set(values[row], (unused.get(values[row]) ?? 0) + 1);
  }
  let [chance, left] = [1, rows.length];
  for (const { value, size } of groups.values()) {
    const count = unused.get(value)!;
    // The first row of a group may have any value.
    for (let drawn = 1; drawn < size; drawn++) chance *= (count - drawn) / (left - drawn);
    unused.set(value, count - size);
    left -= size;
  }
  return chance;
}

/** `oil code` beside `oil`, or `ligand cone angle` beside `ligand`. */
function isNamedAfter(column: Column, by: Column): boolean {
  return wordsOf(column).startsWith(`${wordsOf(by)} `) || (!!by.texts && ANOTHER_NAME.test(wordsOf(column)));
}

/** Text, or numbers that only name things, as those of `catalyst no` do. */
function isChoice(column: Column): boolean {
  const isWhole = sortedNumbers(column).every(Number.isInteger);
  return !column.numbers || (isWhole && /\S (id|no|number|code|type|index)$/.test(wordsOf(column)));
}

/** Of two columns that decide each other, the one to keep comes first: text, and a plain name. */
function rank(column: Column): number {
  const isSecondName = ANOTHER_NAME.test(wordsOf(column).replace(/ name$/, ''));
  return 2 * Number(!column.texts) + Number(isSecondName || isCoded(column));
}

export interface Decided {
  /** The columns to leave out. */
  reasons: Reasons;
  /** Those that go with another in too few runs to tell. */
  doubts: Reasons;
}

/** `fixed` columns, such as the parts of a mixture, are never left out. */
export function findDecided(settings: readonly Column[], fixed: readonly Column[]): Decided {
  const rows = distinctRows(settings);
  const everyRow = [...cellsOf(settings[0]).keys()];
  const reasons: Reasons = new Map();
  const doubts: Reasons = new Map();
  const deciders = settings
    .filter((column) => countLevels(column) < everyRow.length)
    .sort(
      (a, b) =>
        Number(isChoice(b)) - Number(isChoice(a)) || countLevels(b) - countLevels(a) || rank(a) - rank(b),
    );
  const threshold = FALSE_ALARM / Math.max(1, deciders.length * (deciders.length - 1));
  const kept = new Set(fixed);
  for (const by of deciders) {
    if (reasons.has(by)) continue;
    const followers = settings.flatMap((column) => {
      const chance = column === by || reasons.has(column) ? undefined : chanceOfAgreeing(column, by, rows);
      return chance === undefined ? [] : [{ column, chance }];
    });
    const name = JSON.stringify(by.name);
    // `Formulation`, or whatever decides a mixture, names a set of settings, where `ligand` is one.
    const parts = followers.filter(({ column, chance }) => fixed.includes(column) && chance < DOUBT);
    if ((GROUP.test(wordsOf(by)) && followers.length > 1) || (by.texts && parts.length > 1)) {
      reasons.set(by, 'it labels the runs: each label stands for one set of other settings');
      continue;
    }
    const suspects = followers.filter(({ column, chance }) => chance < DOUBT && !kept.has(column));
    // Several descriptors of one choice bear each other out.
    const together = suspects.reduce((product, { chance }) => product * chance, 1);
    for (const { column, chance } of followers.filter((one) => !kept.has(one.column))) {
      const isTwin = countLevels(column) === countLevels(by);
      // A number with many values decides any column that seldom changes, so there only a twin counts.
      if (!isChoice(by) && !isTwin) continue;
      // Five recipes have five amounts of each ingredient, which can still be set apart.
      const isSure = isChoice(by) && chance < DOUBT && together < threshold;
      const isAlias =
        isNamedAfter(column, by) ||
        (isCoded(column) && sortedNumbers(by).some((value) => ![-1, 0, 1].includes(value)) && !isCoded(by));
      if (isSure || (isTwin && isAlias)) {
        reasons.set(column, `${name} decides it: runs with the same ${name} have the same value here`);
        kept.add(by);
      } else if (chance < DOUBT && !doubts.has(by)) {
        doubts.set(column, `in these runs it changes only with ${name}; remove it if that decides it`);
      }
    }
  }
  return { reasons, doubts };
}
