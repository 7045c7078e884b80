/** YAML reads the choice `3.10` as the number 3.1, which is right for a thickness and wrong for a version. */

/** A choice as it was typed, and as YAML read it. */
export interface TypedChoice {
  typed: string;
  value: unknown;
}

export function losesSpelling({ typed, value }: TypedChoice): boolean {
  return typeof value === 'number' && Number.isFinite(value) && String(value) !== typed;
}

const NAME_OF_LABELS =
  /(^|[^a-z])(version|ver|release|revision|rev|firmware|grade|code|id|lot|label|well)s?$/i;

/** A 0 that ends a longer fraction: `3.10` and `1.4310`, but not `2.0` or `0.50`. */
const VERSION = /^[1-9]\d*\.\d*[1-9]0+$/;

/** Amounts are written to the same number of places, and in round steps or over several whole numbers. */
function areLikeAmounts(numbers: readonly string[]): boolean {
  const parts = numbers.map((typed) => typed.split('.'));
  const differ = (of: (part: string[]) => unknown): boolean => new Set(parts.map(of)).size > 1;
  if (!differ(([, fraction]) => fraction?.length)) {
    return differ(([whole]) => whole) || numbers.every((typed) => /[05]$/.test(typed));
  }
  return numbers.every((typed, at) => at === 0 || Number(typed) > Number(numbers[at - 1]));
}

/** Whether the numbers among a parameter's choices are names, whose spelling counts, and not amounts. */
export function areLabels(parameter: string, choices: readonly TypedChoice[], hasUnit: boolean): boolean {
  const numbers = choices.filter(({ value }) => typeof value === 'number');
  const typed = numbers.map((choice) => choice.typed);
  const areConfused = new Set(numbers.map(({ value }) => value)).size < new Set(typed).size;
  const areTooLong = typed.some((text) => /^\d{16,}$/.test(text) && String(Number(text)) !== text);
  if (areConfused || areTooLong) return true;
  if (hasUnit) return false;
  const words = choices.filter(({ value }) => typeof value === 'string').map((choice) => choice.typed);
  if (NAME_OF_LABELS.test(parameter) || words.some((word) => /\d/.test(word))) return true;
  return typed.some((text) => VERSION.test(text)) && (words.length > 0 || !areLikeAmounts(typed));
}
