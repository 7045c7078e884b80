/** What sets a value apart from the rest of its column, with no model of the runs. */

export const LEAST_INLIERS = 5;

/** Whether a value lies further from some others than a share of their span. */
export function isApart(value: number, others: number[], share: number): boolean {
  const [least, most] = [Math.min(...others), Math.max(...others)];
  return (
    others.length >= LEAST_INLIERS &&
    most > least &&
    Math.max(least - value, value - most) > share * (most - least)
  );
}

/** The codes for "no value", such as −999 or 9999.9, that are far from the true values or below all of them. */
export function codesAmong(values: readonly number[]): number[] {
  const looksCoded = (value: number): boolean =>
    Math.abs(value) >= 99 && /^(-99|999)9*(\.9+)?$/.test(String(value));
  const coded = [...new Set(values.filter(looksCoded))];
  if (coded.length === 0) return [];
  const rest = values.filter((value) => !looksCoded(value));
  const isOnlyNegative = (value: number): boolean =>
    value < 0 && rest.length > 1 && rest.every((other) => other >= 0);
  return coded.filter((value) => isApart(value, rest, 1) || isOnlyNegative(value));
}
