/** Columns that are neither set nor measured: labels, counters, records, and those with nothing to tell. */
import { counted } from '../../support/wording.js';
import { quote } from '../cells.js';
import { statusOf } from '../status-words.js';
import { countLevels, valuesOf, type Column, type Survey } from './columns.js';
import { meaningOf, wordsOf } from './names.js';
import { GROUP, LABEL, RECORD } from './vocabulary.js';

/** Past this many, texts are choices only if each comes back a few times. */
const MOST_RARE_CHOICES = 20;
/** Fewer whole numbers often rise in ones by chance, or as the levels of a setting. */
const SHORTEST_COUNT = 6;
const DATE_OR_TIME = /^(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b|\d\d?[- ][a-z]{3,9}[- ,]+\d{2,4}\b)/;
const STATE = /^(done|completed?|finished|success(ful)?|converged|abandoned)$/;

/** Whether numbers go up or down in ones, but for deleted, repeated or restarted runs. */
function countsInOrder(numbers: readonly number[]): boolean {
  const steps = numbers.slice(1).map((value, at) => value - numbers[at]);
  const moves = steps.filter((step) => step !== 0);
  const way = Math.sign(numbers.at(-1)! - numbers[0]);
  const isInOrder = moves.filter((step) => Math.sign(step) !== way).length <= moves.length / 10;
  const isDense = moves.filter((step) => step === way).length >= moves.length / 2;
  return isInOrder && isDense && new Set(numbers).size > numbers.length / 2;
}

/** Whether numbers are 1 to n in any order, as in a table sorted by its result, but for a few. */
function countsShuffled(numbers: readonly number[]): boolean {
  const distinct = new Set(numbers).size;
  const [low, high] = [Math.min(...numbers), Math.max(...numbers)];
  return low >= 0 && low <= 2 && distinct >= 0.95 * numbers.length && distinct >= 0.8 * (high - low + 1);
}

function isCounter(column: Column, { columns }: Survey): boolean {
  const whole = (one: Column): number[] => {
    const numbers = one.numbers?.filter((value) => !Number.isNaN(value)) ?? [];
    return numbers.every(Number.isInteger) && new Set(numbers).size >= SHORTEST_COUNT ? numbers : [];
  };
  const numbers = whole(column);
  if (numbers.length === 0 || column.unit || meaningOf(column)) return false;
  // With one other column, this is the setting of a sweep.
  if (columns.length <= 2) return false;
  // `fins`, `n turns` and `N` from 2 upwards count parts of a design.
  const words = wordsOf(column);
  if (/[a-z]{3}s$|^(n|num|number of) /.test(words) || (words.length === 1 && numbers[0] > 1)) return false;
  if (countsInOrder(numbers)) return true;
  // In a Latin hypercube of whole numbers, every setting is such a shuffle.
  const shuffles = columns.filter((one) => whole(one).length > 0 && countsShuffled(whole(one)));
  return column === columns[0] && shuffles.length === 1 && shuffles[0] === column;
}

function isLabelByName(column: Column): boolean {
  // `Sample (g)` is a weight, and an `index` of 1.52 is one of refraction.
  const isMeasure =
    column.unit !== undefined || column.numbers?.some((value) => value % 1 > 0 && !column.slip);
  const words = wordsOf(column);
  if (LABEL.test(words)) return !isMeasure || !/^(no|index|order|sample|specimen|batch|exp)$/.test(words);
  return GROUP.test(words) && !isMeasure && countLevels(column) > 0.8 * valuesOf(column).length;
}

function flawOfTexts(column: Column): string | undefined {
  const values = valuesOf(column).map(String);
  const levels = countLevels(column);
  if (values.every((text) => DATE_OR_TIME.test(text))) return 'it holds dates';
  if (!column.isVerdict && values.every((text) => STATE.test(text) || statusOf(text))) {
    return 'it says how each run went';
  }
  const meaning = meaningOf(column);
  // A result with cells such as `85%` is refused later, with its line.
  if (column.slip && meaning?.kind === 'result') return undefined;
  const isRare = levels > MOST_RARE_CHOICES && levels > values.length / 3;
  const isUnique = levels > 4 && levels > 0.85 * values.length && meaning?.kind !== 'setting';
  if (!isRare && !isUnique) return undefined;
  const example = quote(column.texts!.find((text) => text !== '')!);
  return `it has ${levels} different texts in ${counted(values.length, 'run')}, such as ${example}: too many for choices`;
}

/** `13 of its 14 cells are empty`. */
export function gapsIn(column: Column, runs: number): string | undefined {
  const gaps = runs - valuesOf(column).length;
  const state = column.status || column.slip ? (gaps === 1 ? 'has no number' : 'have no number') : undefined;
  return gaps === 0
    ? undefined
    : `${gaps} of its ${runs} cells ${state ?? (gaps === 1 ? 'is empty' : 'are empty')}`;
}

/** Why a column can be neither a parameter nor an output. */
export function reasonToLeave(column: Column, survey: Survey): string | undefined {
  if (column.heading === '') return 'it has no name';
  if (survey.columns.some((other) => other !== column && other.heading === column.heading)) {
    return 'its name is used twice';
  }
  if (isLabelByName(column)) return 'it labels the runs';
  if (RECORD.test(wordsOf(column)) && !column.unit) return 'by its name, it is a record kept beside the runs';
  if (column.numbers && (column.slip || column.status)) return undefined;
  const levels = countLevels(column);
  if (levels < 2) {
    const gaps = gapsIn(column, survey.runs);
    // A result may be still to come, or have been 0 so far.
    if (column.numbers && meaningOf(column)?.kind === 'result' && (gaps || column === survey.columns.at(-1)))
      return undefined;
    if (levels === 0) return 'it is empty';
    const value = JSON.stringify(column.texts?.find((text) => text !== '') ?? valuesOf(column)[0]);
    return gaps ? `${gaps}, and its only value is ${value}` : `it is always ${value}`;
  }
  if (isCounter(column, survey)) return 'it labels the runs: its numbers count them';
  return column.texts && flawOfTexts(column);
}
