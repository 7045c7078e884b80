/** Messages about past runs that the search cannot ask for again, and about settings that look like typing errors. */
import { counted } from '../support/wording.js';
import type { Rule } from './rules/condition.js';
import type { SearchSpace } from './space.js';
import type { Point, RangeParameter } from './types.js';
import { quote } from './values.js';

export interface PlacedRun {
  readonly point: Point;
  /** As in `runs.csv, line 7` or `trial 21`. */
  readonly place: string;
  /** How to correct one of its settings, as a sentence. */
  readonly correction?: string;
}

/** The most messages of each kind. One more then counts the rest. */
const MOST_MESSAGES = 3;
/** A setting that more than this share of the runs have is a part of the campaign, and not a slip. */
const MOST_SLIPS = 0.1;

const some = (runs: readonly PlacedRun[]): string =>
  `${runs[0].place}${runs.length > 1 ? ` and ${runs.length - 1} more` : ''}`;

/**
 * The span of coordinates that are usual for a parameter: its bounds, the bulk of the runs, and then each run that
 * is within one width of the span. Runs from before the bounds were narrowed are thus usual, however far they are.
 */
function usualSpan(coordinates: readonly number[], top: number): [number, number] {
  const sorted = coordinates.toSorted((a, b) => a - b);
  const slips = Math.max(1, Math.floor(MOST_SLIPS * sorted.length));
  const bulk = sorted.length > 2 * slips ? sorted.slice(slips, -slips) : [0];
  let [low, high] = [Math.min(0, bulk[0]), Math.max(top, bulk.at(-1)!)];
  const outside = (coordinate: number): number => Math.max(low - coordinate, coordinate - high);
  for (const coordinate of sorted.sort((a, b) => outside(a) - outside(b))) {
    if (outside(coordinate) > Math.max(1, high - low)) continue;
    [low, high] = [Math.min(low, coordinate), Math.max(high, coordinate)];
  }
  return [low, high];
}

/** The usual value, if any, that a slipped decimal point or sign would turn into this one. */
function intended(value: number, isUsual: (value: number) => boolean): number | undefined {
  return [value / 10, value * 10, value / 100, value * 100, value / 1000, value * 1000, -value]
    .map((each) => Number(each.toPrecision(12)))
    .find(isUsual);
}

/** A message for each setting that is far from its bounds and from the other runs. */
function typos(space: SearchSpace, runs: readonly PlacedRun[]): { run: PlacedRun; message: string }[] {
  return space.axes.flatMap((axis, index) => {
    const outside = runs.filter(({ point }) => space.isOutside(index, point[index]));
    if (outside.length === 0) return [];
    const { name, min, max } = space.parameters[index] as RangeParameter;
    const [low, high] = usualSpan(
      runs.map(({ point }) => point[index]),
      axis.top,
    );
    const isUsual = (coordinate: number): boolean => coordinate >= low && coordinate <= high;
    return outside
      .filter(({ point }) => !isUsual(point[index]))
      .map((run) => {
        const value = Number(axis.toValue(run.point[index]));
        const guess = intended(value, (each) => isUsual(axis.toCoordinate(each)));
        const bounds =
          min === max ? `from the ${min} that it is held at` : `outside its bounds, ${min} to ${max}`;
        const question = guess === undefined ? 'Is it a typing error?' : `Is it a typing error for ${guess}?`;
        const correction = run.correction ?? 'If so, correct it: it misleads the model.';
        return {
          run,
          message: `${run.place}: ${quote(name)} is ${value}, far ${bounds}. ${question} ${correction}`,
        };
      });
  });
}

/** Those of some points that have such a setting. */
export function mistypedPoints(space: SearchSpace, points: readonly Point[]): Point[] {
  const runs = points.map((point) => ({ point, place: '' }));
  return typos(space, runs).map(({ run }) => run.point);
}

function ruleMessages(space: SearchSpace, runs: readonly PlacedRun[]): string[] {
  const byRule = new Map<Rule, PlacedRun[]>();
  for (const run of runs) {
    const rule = space.missedRule(run.point);
    if (rule && !byRule.has(rule)) byRule.set(rule, []);
    if (rule) byRule.get(rule)!.push(run);
  }
  const groups = [...byRule].map(([{ text }, broken]) => ({ what: `the rule ${quote(text)}`, broken }));
  const rest = groups.splice(MOST_MESSAGES);
  if (rest.length > 0) {
    groups.push({ what: counted(rest.length, 'other rule'), broken: rest.flatMap(({ broken }) => broken) });
  }
  return groups.map(({ what, broken }) =>
    broken.length === 1
      ? `${some(broken)}: breaks ${what}. It informs the model, but cannot be the best run.`
      : `${some(broken)}: break ${what}. They inform the model, but cannot be the best run.`,
  );
}

function boundsMessages(space: SearchSpace, runs: readonly PlacedRun[]): string[] {
  const outside = runs.filter(({ point }) =>
    point.some((coordinate, index) => space.isOutside(index, coordinate)),
  );
  if (outside.length === 0) return [];
  const names = space.parameters
    .filter((_, index) => outside.some(({ point }) => space.isOutside(index, point[index])))
    .map(({ name }) => quote(name));
  const others = names.splice(2 * MOST_MESSAGES).length;
  const which = names.join(', ') + (others > 0 ? ` and ${others} more` : '');
  return [
    `${some(outside)}: outside the bounds of ${which}. ` +
      'Such runs inform the model, but are not the run to beat; suggestions stay inside.',
  ];
}

/**
 * A few short messages, however many runs there are: likely typing errors first, then broken rules, then bounds.
 * `isNew` limits them to some of the runs, while all of them still show what is usual.
 */
export function unusualRunNotes<Run extends PlacedRun>(
  space: SearchSpace,
  runs: readonly Run[],
  isNew: (run: Run) => boolean = () => true,
): string[] {
  const slips = typos(space, runs).filter(({ run }) => isNew(run as Run));
  const slipped = new Set(slips.map(({ run }) => run));
  const others = runs.filter((run) => isNew(run) && !slipped.has(run));
  const unshown = [...new Set(slips.splice(MOST_MESSAGES).map(({ run }) => run))];
  return [
    ...slips.map(({ message }) => message),
    ...(unshown.length > 0
      ? [`${some(unshown)}: also far outside the bounds. Check for typing errors.`]
      : []),
    ...ruleMessages(space, others),
    ...boundsMessages(space, others),
  ];
}
