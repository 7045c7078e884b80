import { isWithin } from '../../problem/bounds.js';
import { counted, titleOf } from '../../support/wording.js';
import { valueScale, type OutputScale } from '../scales.js';
import { digitsFor, limitText, MISSING, number, percent, withUnit } from '../format.js';
import { markup, MET, MISSED, named } from '../markup.js';
import { marginOf } from '../runs.js';
import type { Display, OutputData } from './display.js';

/** A margin below this share of a limit, or of the runs' spread, can be lost by rounding the settings. */
const NEGLIGIBLE_MARGIN = 1e-4;

/** An output that is measured on a scale. */
export function numberDisplay(output: OutputData): Display {
  const { name, unit, spread } = output;
  const meets = (value: number): boolean => !output.limit || isWithin(output.limit, value);
  const scale = (positions: readonly number[], kept?: readonly number[]): OutputScale => ({
    ...valueScale(titleOf(output), positions, kept),
    limit: output.limit,
  });
  return {
    value(value, shownUnit = unit) {
      if (Number.isNaN(value)) return MISSING;
      // Enough digits to tell it from the other runs, and to keep it on its own side of a limit.
      let digits = Math.max(5, digitsFor(value, spread, 3));
      while (digits < 17 && meets(Number(value.toPrecision(digits))) !== meets(value)) digits++;
      return withUnit(number(value, digits), shownUnit);
    },

    limitWords: (limit) => ({ goal: limitText(limit), condition: limitText(limit) }),

    margin(limit, value) {
      const margin = marginOf(limit, value);
      if (margin === 0) return markup`${MET}, exactly on the limit`;
      const nearer = value - limit.min < limit.max - value ? limit.min : limit.max;
      const share = Math.abs(margin / nearer);
      const distance =
        withUnit(number(Math.abs(margin), 3), unit) +
        (share > NEGLIGIBLE_MARGIN && share < 1 ? ` (${percent(share)})` : '');
      return meets(value) ? markup`${MET} with ${distance} to spare` : markup`${MISSED} by ${distance}`;
    },

    isOnLimit: (value) =>
      output.limit !== undefined && Math.abs(marginOf(output.limit, value)) < NEGLIGIBLE_MARGIN * spread,

    trend: ({ min, max }, rises) => ({
      words: markup`have ${rises ? 'higher' : 'lower'} ${named(name)}`,
      isTowardsLimit: Number.isFinite(rises ? max : min),
    }),

    accuracy({ observed: { length: count }, rmse, r2, coverage }) {
      const error = rmse < 1e-6 * spread ? 'negligible' : withUnit(number(rmse, 2), unit);
      const explained =
        r2 > 0
          ? `It explains ${r2 > 0.99 ? 'over 99' : Math.round(100 * r2)}% of the variation between runs (R²).`
          : 'That is no better than guessing the average.';
      return `Its typical error is ${error}. ${explained} ${Math.round(coverage * count)} of ${counted(count, 'run')} fall within their 95% range.`;
    },

    range: (predicted) => predicted,

    prediction({ middle, lower, upper }) {
      const text = (value: number): string =>
        number(value, Math.min(digitsFor(value, upper - lower, 2), Math.max(4, digitsFor(value, spread, 4))));
      return markup`${text(middle)}${text(lower) !== text(upper) && markup`<small class="range">${text(lower)} to ${text(upper)}</small>`}`;
    },

    predictedMargin: (limit, { middle }) => marginOf(limit, middle) / (spread || 1),

    position: (value) => value,
    jitter: () => 0,
    scale,
    predictionScale: scale,
    accuracyAxis: (measured) => ({
      scale: { ...measured, title: `predicted ${measured.title}` },
      perfect: measured.domain.map((end) => [end, end]),
    }),
  };
}
