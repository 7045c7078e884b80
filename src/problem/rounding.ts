import type { ParsedProblem } from './problem.js';
import type { Choice, Parameter, Point, RangeParameter } from './types.js';

type Setting = Readonly<Record<string, Choice | undefined>>;

/** A step of at most a thousandth of the range is finer than a model can tell, and than most equipment can set. */
const DIGITS_OF_RANGE = 3;
/** A number with no more digits was typed by someone, and stays as it is. */
const TYPED_DIGITS = 6;
/** What arithmetic leaves in the digits after these is noise, as in 0.30000000000000004. */
const TRUE_DIGITS = 13;
/** How far, as a share of its range, a parameter may move to keep an equality while the others are rounded. */
export const MOST_DRIFT = 0.005;

const withDigits = (value: number, digits: number): number => Number(value.toPrecision(digits));

/** Whether a parameter takes any value in a range. A step or a listed value is shown exactly. */
function isContinuous(parameter: Parameter): parameter is RangeParameter {
  return (
    parameter.kind === 'range' && parameter.step === undefined && !('values' in parameter && parameter.values)
  );
}

/** The power of ten of the last digit that is worth showing. */
function lastPlace({ min, max, log }: RangeParameter, value: number, leastDigits: number): number {
  const span = log ? value * Math.min(1, Math.log(max / min)) : max - min;
  const place = Math.floor(Math.log10(span)) - DIGITS_OF_RANGE;
  const own = Math.floor(Math.log10(Math.abs(value))) + 1 - leastDigits;
  // A value that is all but 0 is shown as 0, however many digits are asked for.
  return leastDigits > 0 ? Math.max(Math.min(place, own), place - leastDigits / 2) : place;
}

/** The multiples of 10^place on each side of a value, the nearer first. */
function multiplesAround(value: number, place: number): number[] {
  const scaled = value / 10 ** place;
  const nearer = Math.round(scaled);
  return [nearer, nearer + Math.sign(scaled - nearer)].map((count) => Number(`${count}e${place}`) + 0);
}

/**
 * A setting with the digits that a person needs: 139.29 for 139.28555046016118 in a range of 80. If the setting
 * is within the bounds and meets the rules, so does the result, and a number gets more digits where that takes them.
 */
export function roundedSetting(
  { parameters, space }: ParsedProblem,
  setting: Setting,
  leastDigits = 0,
): Setting {
  const long = parameters.flatMap((parameter, index) => {
    const value = setting[parameter.name];
    if (!isContinuous(parameter) || typeof value !== 'number') return [];
    if (withDigits(value, TYPED_DIGITS) === value || value === parameter.min || value === parameter.max)
      return [];
    const place = Math.ceil(lastPlace(parameter, value, leastDigits));
    return [{ name: parameter.name, index, value, place }];
  });
  if (long.length === 0) return setting;

  const pointOf = (values: Setting): Point => space.toPoint(values, 'a setting');
  const exact = pointOf(setting);
  const isNear = (point: Point): boolean =>
    point.every((each, at) => Math.abs(each - exact[at]) <= MOST_DRIFT);
  const isFine = (values: Setting): boolean => isNear(pointOf(values)) && space.allows(pointOf(values));
  const nearest = long.map(({ name, value, place }) => [name, multiplesAround(value, place)[0]] as const);
  const plain = { ...setting, ...Object.fromEntries(nearest) };
  if (!space.allows(exact) || isFine(plain)) return plain;

  // One at a time, while those not yet rounded keep the equalities. The coarsest can best absorb the rest, so it is last.
  long.sort((one, other) => one.place - other.place);
  const rebalanced = (values: Setting, free: typeof long): Setting => {
    if (!space.hasEqualities || free.length === 0) return values;
    const held = [...parameters.keys()].filter((at) => !free.some(({ index }) => index === at));
    const moved = space.toValues(space.balance(pointOf(values), held));
    return { ...values, ...Object.fromEntries(free.map(({ name }) => [name, moved[name]])) };
  };
  const roundOne = (values: Setting, { name, place }: (typeof long)[number], free: typeof long): Setting => {
    for (let finer = 0; finer < TRUE_DIGITS - DIGITS_OF_RANGE; finer++) {
      for (const multiple of multiplesAround(Number(values[name]), place - finer)) {
        const tried = rebalanced({ ...values, [name]: multiple }, free);
        if (isFine(tried)) return tried;
      }
    }
    return values;
  };
  const once = long.reduce((values, each, at) => roundOne(values, each, long.slice(at + 1)), setting);
  // In a corner of the rules, a number may have room only once another has moved.
  return long.reduce((values, each) => roundOne(values, each, []), once);
}
