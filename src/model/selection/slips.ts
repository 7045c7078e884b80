/** Finds a slipped decimal point before the fit, since a value ten times too large would shape the whole model. */
import { isApart } from '../../problem/stray-values.js';
import { Random } from '../../support/random.js';
import { clamp } from '../../support/vectors.js';
import type { Cell } from '../data/outliers.js';
import { withValues, type Output } from '../data/output.js';
import { standardised } from '../data/warp.js';
import type { Group } from './group.js';
import { bestTuning } from './tuning.js';

/** The factors by which a decimal point slips. */
export const SLIPS = [10, 0.1, 100, 0.01, 1000, 0.001];
/** The prior odds against a slip, in nats. They are long, since a true extreme that is left out costs a run. */
const LOG_ODDS_AGAINST = 8;
/** The evidence of a hundred runs settles the matter. */
const MOST_RUNS_TO_JUDGE = 100;
/** More values than this, all far from the rest, are a feature of the function or a matter of units. */
const MOST_AT_ONCE = 3;
/** How far values must stand from the rest to be worth the fits of a test, in spans of the rest. */
const [GAP_OF_ONE, GAP_OF_SEVERAL] = [0.5, 2];

/** Whether each value that was tested is a slip, by a key that changes with the value and as the runs double. */
export type SlipVerdicts = Record<string, boolean>;

/** Whether the evidence for the runs is much higher with some values' decimal points moved in among the others. */
function areSlips(group: Group, rows: number[], others: number[]): boolean {
  const [output] = group.outputs;
  const fitsIn = (factor: number): boolean =>
    rows.every((row) => !isApart(output.values[row] * factor, others, 0.25));
  const factors = SLIPS.filter(fitsIn).slice(0, 2);
  if (factors.length === 0) return false;
  const { points, problem } = group.data;
  const distances = points.map((point) =>
    Math.min(...rows.map((row) => problem.space.distance(point, points[row]))),
  );
  const near = new Set(
    output.rows.toSorted((a, b) => distances[a] - distances[b]).slice(0, MOST_RUNS_TO_JUDGE),
  );
  const lossUnder = (factor: number): number => {
    const values = output.values.map((value, row) =>
      rows.includes(row) ? factor * value : near.has(row) ? value : NaN,
    );
    const outputs = [standardised(withValues(output, values), null)];
    return bestTuning({ ...group, outputs }, undefined, new Random()).loss - rows.length * Math.log(factor);
  };
  const asWritten = lossUnder(1);
  return factors.some((factor) => {
    const moved = lossUnder(factor);
    // A model that merely dislikes extremes would like the value as well with half of the last place put back.
    const halfway = factor * Math.sqrt(factor < 1 ? 10 : 0.1);
    return (
      moved + rows.length * LOG_ODDS_AGAINST < asWritten && moved + LOG_ODDS_AGAINST / 2 < lossUnder(halfway)
    );
  });
}

/** Tests the lowest and the highest values of each output, if they stand apart from the rest. */
export function findSlips(
  outputs: Output[],
  groupOf: (output: Output) => Group,
  earlier: SlipVerdicts = {},
): { slips: Cell[]; verdicts: SlipVerdicts } {
  const [slips, verdicts]: [Cell[], SlipVerdicts] = [[], {}];
  for (const output of outputs) {
    const { column, rows, values } = output;
    for (const side of [-1, 1]) {
      const ordered = rows.toSorted((a, b) => side * (values[b] - values[a]));
      // Two slips would each make the other look possible, so a few values are tested together first.
      for (let count = clamp(Math.floor(rows.length / 5), 1, MOST_AT_ONCE); count > 0; count--) {
        const extremes = ordered.slice(0, count);
        const others = ordered.slice(count).map((row) => values[row]);
        if (!isApart(values[extremes[count - 1]], others, count > 1 ? GAP_OF_SEVERAL : GAP_OF_ONE)) continue;
        const key = [
          column,
          ...extremes.map((row) => values[row]),
          Math.floor(Math.log2(rows.length)),
        ].join();
        verdicts[key] = earlier?.[key] ?? areSlips(groupOf(output), extremes, others);
        if (verdicts[key] !== true) continue;
        slips.push(...extremes.map((row) => ({ column, row })));
        break;
      }
    }
  }
  return { slips, verdicts };
}
