import type { SearchSpace } from '../problem/space.js';
import type { Choice, Point } from '../problem/types.js';
import type { Suggestion } from '../api/types.js';
import { indexes } from '../support/vectors.js';
import type { Forecaster } from './forecast.js';
import { digitsFor } from './format.js';

const LEAST_DIGITS = 4;
const MOST_DIGITS = 12;
/** What rounding may take from the chance of meeting the limits. */
const CHANCE_LOST = 0.01;

function roundedPoint(space: SearchSpace, point: Point, digits: number): Point {
  const values = space.toValues(point);
  const short = space.parameters.map((parameter): [string, Choice] => {
    const value = values[parameter.name];
    if (parameter.kind === 'choice' || parameter.step !== undefined || parameter.values)
      return [parameter.name, value];
    const width = parameter.max - parameter.min;
    const needed = digitsFor(Number(value), parameter.log ? Math.min(Number(value), width) : width, digits);
    return [parameter.name, Number(Number(value).toPrecision(Math.max(digits, needed)))];
  });
  return space.toPoint(Object.fromEntries(short), 'a suggestion');
}

/** A point with few digits that the space allows. In a mixture, one part takes up the rounding of the others. */
function shortPoint(space: SearchSpace, point: Point, digits: number): Point | undefined {
  const rounded = roundedPoint(space, point, digits);
  if (space.allows(rounded)) return rounded;
  const all = indexes(space.dimension);
  for (const free of all) {
    const balanced = space.balance(rounded, all.toSpliced(free, 1));
    const cleaned = roundedPoint(space, space.snap(balanced), MOST_DIGITS);
    if (space.allows(cleaned)) return cleaned;
  }
  return undefined;
}

/** A suggestion in numbers that a person can type in, if those keep to the rules and are as likely to meet the limits. */
export async function typeable(
  space: SearchSpace,
  suggestion: Suggestion,
  forecaster?: Forecaster,
): Promise<Suggestion> {
  const exact = space.toPoint(suggestion.parameters, 'a suggestion');
  for (let digits = LEAST_DIGITS; digits <= MOST_DIGITS; digits++) {
    const point = shortPoint(space, exact, digits);
    if (!point) continue;
    const { prediction } = suggestion;
    const isRiskier =
      prediction &&
      forecaster &&
      (await forecaster.predict(point)).pFeasible < prediction.pFeasible - CHANCE_LOST;
    if (!isRiskier) return { ...suggestion, parameters: space.toValues(point) as Suggestion['parameters'] };
  }
  return suggestion;
}
