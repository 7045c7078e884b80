/** Finds a slipped decimal point before the fit, since a value ten times too large would shape the whole model. */
import { Random } from '../../support/random.js';
import { argMax } from '../../support/vectors.js';
import { isApart, type Cell } from '../data/outliers.js';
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

/** Whether each value that was tested is a slip, by a key that changes with the value and as the runs double. */
export type SlipVerdicts = Record<string, boolean>;

/** Whether the evidence for the runs is much higher with one value's decimal point moved in among the others. */
function isSlip(group: Group, row: number, others: number[]): boolean {
  const [output] = group.outputs;
  const factors = SLIPS.filter((factor) => !isApart(output.values[row] * factor, others, 0.25)).slice(0, 2);
  if (factors.length === 0) return false;
  const { points, problem } = group.data;
  const distances = points.map((point) => problem.space.distance(point, points[row]));
  const near = new Set([
    row,
    ...output.rows.toSorted((a, b) => distances[a] - distances[b]).slice(0, MOST_RUNS_TO_JUDGE),
  ]);
  const lossUnder = (factor: number): number => {
    const values = output.values.map((value, other) =>
      other === row ? factor * value : near.has(other) ? value : NaN,
    );
    const outputs = [standardised(withValues(output, values), null)];
    return bestTuning({ ...group, outputs }, undefined, new Random()).loss - Math.log(factor);
  };
  const asWritten = lossUnder(1);
  return factors.some((factor) => {
    const moved = lossUnder(factor);
    // A model that merely dislikes extremes would like the value as well with half of the last place put back.
    const halfway = factor * Math.sqrt(factor < 1 ? 10 : 0.1);
    return moved + LOG_ODDS_AGAINST < asWritten && moved + LOG_ODDS_AGAINST / 2 < lossUnder(halfway);
  });
}

/** Tests the lowest and the highest value of each output, if it stands apart from the rest. */
export function findSlips(
  outputs: Output[],
  groupOf: (output: Output) => Group,
  earlier: SlipVerdicts = {},
): { slips: Cell[]; verdicts: SlipVerdicts } {
  const [slips, verdicts]: [Cell[], SlipVerdicts] = [[], {}];
  for (const output of outputs) {
    const { column, rows, values } = output;
    for (const side of [-1, 1]) {
      const row = rows[argMax(rows.map((each) => side * values[each]))];
      const others = rows.filter((each) => each !== row).map((each) => values[each]);
      if (!isApart(values[row], others, 0.5)) continue;
      const key = [column, values[row], Math.floor(Math.log2(rows.length))].join();
      verdicts[key] = earlier?.[key] ?? isSlip(groupOf(output), row, others);
      if (verdicts[key] === true) slips.push({ column, row });
    }
  }
  return { slips, verdicts };
}
