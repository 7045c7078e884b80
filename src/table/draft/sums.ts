/** Finds mixtures: columns that add up to the same total in every run, or that never pass 100%. */

import { average, deviation, nearestRankQuantile } from '../../support/vectors.js';
import { distinctRows, sortedNumbers, type NumericColumn } from './columns.js';

export interface Sum {
  parts: NumericColumn[];
  total: number;
  /** Whether it holds with no rounding. */
  isExact: boolean;
  /** The number of runs that miss it by more than rounding. */
  misses: number;
}

/** Up to this many columns, every subset is tried. Beyond, only neighbours and columns of one unit. */
const MOST_FOR_SUBSETS = 15;
/** How often a table of unrelated columns may show a sum. */
const FALSE_ALARM = 3e-3;

/** Amounts as weighed or pumped miss their total by up to this share. */
const WEIGHING = 0.01;

/** The place of the last digit written: 0.01 for 1.25, and 1 for whole numbers. */
function resolutionOf(numbers: readonly number[]): number {
  let digits = 0;
  const fits = (value: number): boolean =>
    Math.abs(value - Number(value.toFixed(digits))) <= 1e-12 * Math.abs(value);
  while (digits < 12 && !numbers.every(fits)) digits++;
  return 10 ** -digits;
}

/** An empty cell may stand for none of an ingredient. */
interface Part {
  column: NumericColumn;
  amounts: number[];
  resolution: number;
  spread: number;
}

function finest(parts: readonly Part[]): number {
  return Math.min(...parts.map(({ resolution }) => resolution));
}

function* neighbours<T>(items: readonly T[]): Generator<T[]> {
  for (let from = 0; from < items.length; from++) {
    for (let to = from + 2; to <= items.length; to++) yield items.slice(from, to);
  }
}

function* subsets(parts: readonly Part[]): Generator<Part[]> {
  if (parts.length > MOST_FOR_SUBSETS) {
    for (const unit of new Set(parts.map(({ column }) => column.unit))) {
      yield* neighbours(parts.filter(({ column }) => column.unit === unit));
    }
    return;
  }
  for (let mask = 1; mask < 2 ** parts.length; mask++) {
    if (mask & (mask - 1)) yield parts.filter((_, at) => mask & (1 << at));
  }
}

/** The number with the fewest digits within `slack` of `value`. */
function roundest(value: number, slack: number): number {
  const tries = Array.from({ length: 12 }, (_, at) => Number(value.toPrecision(at + 1)));
  return tries.find((round) => Math.abs(round - value) <= slack) ?? value;
}

function median(values: readonly number[]): number {
  return nearestRankQuantile(
    values.toSorted((a, b) => a - b),
    0.5,
  );
}

function isShare(total: number): boolean {
  return total === 1 || total === 100;
}

/** The sum of some parts, if it is constant and too close for chance among `tries` tries. */
function constantSum(parts: readonly Part[], tries: number): (Sum & { misfit: number }) | undefined {
  const runs = parts[0].amounts.length;
  const sumAt = (row: number): number => parts.reduce((sum, { amounts }) => sum + amounts[row], 0);
  // The spread that the sum would have if the parts were unrelated.
  const unrelated = Math.hypot(...parts.map(({ spread }) => spread));
  const tiny = 1e-9 * unrelated;
  const probes = [0, 1, 2, 3, 4].map((at) => sumAt(Math.floor((at * runs) / 5)));
  const rounding = parts.reduce((sum, { resolution }) => sum + resolution / 2, 0);
  const middle = median(probes);
  const slack = Math.min(Math.max(rounding, WEIGHING * middle), unrelated / 5) + tiny;
  if (probes.filter((sum) => Math.abs(sum - middle) <= 2 * slack).length < 4) return undefined;

  const sums = parts[0].amounts.map((_, row) => sumAt(row));
  const usual = median(sums);
  const isFlat = sums.filter((sum) => Math.abs(sum - usual) <= tiny).length >= 0.9 * runs;
  const round = roundest(usual, slack);
  // Thirds add up to 99.9 in every run, and 99.5 is what a constant 0.5% leaves.
  const total =
    isFlat && !(isShare(round) && Math.abs(round - usual) <= finest(parts) + tiny)
      ? roundest(usual, tiny)
      : round;
  const hits = [...sums.keys()].filter((row) => Math.abs(sums[row] - total) <= slack);
  const misses = runs - hits.length;
  // Each part has to vary among the runs that agree, or the sum says nothing of it.
  const isIdle = ({ amounts }: Part): boolean => hits.every((row) => amounts[row] === amounts[hits[0]]);
  if (misses > runs / 10 || total <= 0 || parts.some(isIdle)) return undefined;

  const errors = hits.map((row) => Math.abs(sums[row] - total));
  const isExact = Math.max(...errors) <= tiny;
  // The chance that unrelated parts land as near the total in one run, by the peak of a normal density.
  const chance = Math.min(0.5, (2 * Math.max(...errors) + finest(parts)) / (2.5 * unrelated));
  const distinct = distinctRows(parts.map(({ column }) => column)).length;
  // A total other than 1 or 100 is learnt from the runs, and a few levels that go together can add up by chance.
  const evidence = (isShare(total) ? (isExact ? runs : distinct) : distinct - 2) - 2 * misses;
  if (tries * chance ** evidence > FALSE_ALARM) return undefined;
  const misfit = isExact ? 0 : average(errors);
  return { parts: parts.map(({ column }) => column), total, isExact, misses, misfit };
}

/** Constant sums with no column in common. Of those that overlap, the closest counts, and then the shortest. */
export function findSums(columns: readonly NumericColumn[]): Sum[] {
  const parts = columns
    .filter((column) => sortedNumbers(column)[0] >= 0)
    .map((column) => {
      const amounts = column.numbers.map((value) => value || 0);
      return { column, amounts, resolution: resolutionOf(amounts), spread: deviation(amounts) };
    });
  const found = [[...neighbours(parts)], [...subsets(parts)]]
    .flatMap((sets) => sets.flatMap((set) => constantSum(set, sets.length) ?? []))
    .sort((a, b) => a.misses - b.misses || a.misfit - b.misfit || a.parts.length - b.parts.length);
  const sums: Sum[] = [];
  for (const sum of found) {
    if (!sums.some(({ parts: taken }) => taken.some((part) => sum.parts.includes(part)))) sums.push(sum);
  }
  return sums;
}

/** Percentages of one whole, whose rest, such as water, has no column. */
function staysUnder100(parts: readonly NumericColumn[]): boolean {
  // An infill and a fan speed are percentages of different things. Three such seldom stay under 100 for long.
  const isOfWhole =
    parts.every(({ heading }) => /wt|w\/w|vol|v\/v|\bat\b/i.test(heading)) ||
    (parts.length > 2 && distinctRows(parts).length >= 10);
  const sum = (amount: (part: NumericColumn) => number): number =>
    parts.reduce((total, part) => total + amount(part), 0);
  return (
    isOfWhole &&
    sum((part) => sortedNumbers(part).at(-1)!) > 100 &&
    parts[0].numbers.every((_, row) => sum(({ numbers }) => numbers[row]) <= 100 + 1e-9)
  );
}

/** The longest run of neighbouring percentages that never pass 100 together, though their bounds would. */
export function findPartialMixture(columns: readonly NumericColumn[]): NumericColumn[] | undefined {
  const percentages = columns.filter(({ heading, unit }) => (unit ?? heading).includes('%'));
  return [...neighbours(percentages)]
    .filter((parts) => parts.every(({ unit }) => unit === parts[0].unit))
    .sort((a, b) => b.length - a.length)
    .find(staysUnder100);
}
