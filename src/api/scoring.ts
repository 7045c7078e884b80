import { logFeasible } from '../acquisition/eci/feasibility.js';
import type { Goal } from '../acquisition/goals/goal.js';
import { withRole } from '../model/data/dataset.js';
import type { Output } from '../model/data/output.js';
import type { Intervals, Marginal } from '../model/data/transform.js';
import { posteriorGraph, readMoments, sideBySide, type Posterior } from '../model/posterior.js';
import type { Surrogate } from '../model/surrogate.js';
import type { ParsedProblem } from '../problem/problem.js';
import type { Point } from '../problem/types.js';
import { backendFor, searchBackend, type Fitted } from '../search/fitted.js';
import { CorboError } from '../support/errors.js';
import { didYouMean } from '../support/nearest.js';
import { constant, read, tf, type Tensor } from '../tensor/index.js';
import { measurementsAt } from './measurement.js';
import { byName } from './names.js';
import { repeatFinder } from './repeats.js';
import type { Prediction, Scores } from './types.js';

/** A graph for some outputs' mean and standard deviation in the user's units. */
export function userMomentsGraph(outputs: Output[]): (posterior: Posterior) => Marginal[] {
  const graphs = outputs.map(({ transform }) => transform.momentsGraph());
  return (posterior) => graphs.map((graph, index) => graph(sideBySide(posterior, [outputs[index]])));
}

/** What is still to be gained: the goal, on the surrogate with fantasies at its pending and lost runs. */
export interface Outlook {
  readonly surrogate: Surrogate;
  readonly goal: Goal;
}

/** Scores `count` candidates a chunk at a time: one upload from `encode`, and one download. */
function scoreChunks(
  { surrogate, settings }: Fitted,
  outlook: Outlook,
  count: number,
  encode: (start: number, end: number) => Tensor,
): Scores {
  const [completion] = withRole(surrogate, 'completion');
  const columns = Array.from({ length: 2 + 2 * surrogate.outputs.length }, () => new Float64Array(count));
  const backend = backendFor(settings, surrogate.points.length, count);
  backend.run(() => {
    const posteriorAt = posteriorGraph(surrogate);
    // A fantasy is no measurement, so it lowers ECI and leaves the predictions as they are.
    const fantasyAt = outlook.surrogate === surrogate ? undefined : posteriorGraph(outlook.surrogate);
    const momentsOf = userMomentsGraph(surrogate.outputs);
    const [logEci, logChance] = [outlook.goal.score(), logFeasible(surrogate)];
    backend.forEachChunk(count, surrogate.points.length, (start, end) => {
      const posterior = posteriorAt(encode(start, end));
      const moments = momentsOf(posterior).flatMap(({ mean, sd }) => [mean, sd]);
      const parts = [logEci(fantasyAt?.(posterior.x) ?? posterior), tf.exp(logChance(posterior)), ...moments];
      const values = read(tf.concat(parts, 0));
      const size = end - start;
      columns.forEach((column, index) =>
        column.set(values.subarray(index * size, (index + 1) * size), start),
      );
    });
  });
  const [mean, sd] = [2, 3].map((offset) => byName(surrogate, ({ column }) => columns[offset + 2 * column]));
  const risk = completion && { pFailure: columns[2 + 2 * completion.column].map((chance) => 1 - chance) };
  return { logEci: columns[0], pFeasible: columns[1], ...risk, mean, sd };
}

function candidateColumns(
  { parameters }: ParsedProblem,
  candidates: Record<string, unknown>,
): ArrayLike<unknown>[] {
  const columns = parameters.map(({ name }) => {
    const column = candidates && Object.hasOwn(candidates, name) ? candidates[name] : undefined;
    if (Array.isArray(column) || ArrayBuffer.isView(column)) return column as ArrayLike<unknown>;
    throw new CorboError(
      'data',
      `The candidates have no column ${JSON.stringify(name)}. Give an array for each parameter, as in { name: [1, 2] }.` +
        (column === undefined ? didYouMean(name, Object.keys(candidates ?? {})) : ''),
    );
  });
  const uneven = columns.findIndex(({ length }) => length !== columns[0].length);
  if (uneven >= 0) {
    const describe = (index: number): string =>
      `${JSON.stringify(parameters[index].name)} has ${columns[index].length}`;
    throw new CorboError(
      'data',
      `Among the candidates, ${describe(0)} values and ${describe(uneven)}. Give columns of one length.`,
    );
  }
  return columns;
}

export function scoreCandidates(
  fitted: Fitted,
  outlook: Outlook,
  candidates: Record<string, unknown>,
): Scores {
  const { problem, features, observations } = fitted.surrogate;
  const columns = candidateColumns(problem, candidates);
  const findRepeat = repeatFinder(problem, observations);
  const repeats: number[] = [];
  const point = new Float64Array(columns.length);
  const scores = scoreChunks(fitted, outlook, columns[0].length, (start, end) => {
    const matrix = new Float64Array((end - start) * features.width);
    let row = start;
    const place = (): string => `candidate ${row + 1}`;
    for (; row < end; row++) {
      for (let index = 0; index < columns.length; index++) {
        point[index] = problem.space.coordinate(index, columns[index][row], place);
        features.write(matrix, row - start, index, point[index]);
      }
      if (findRepeat(point) >= 0) repeats.push(row);
    }
    return constant(matrix, [end - start, features.width]);
  });
  for (const row of repeats) scores.logEci[row] = -Infinity;
  return scores;
}

export function predictAt(fitted: Fitted, outlook: Outlook, points: Point[]): Prediction[] {
  const { problem, features } = fitted.surrogate;
  const scores = scoreChunks(fitted, outlook, points.length, (start, end) =>
    features.encode(points.slice(start, end)),
  );
  const measurements = searchBackend(fitted).run(() => measurementsAt(fitted.surrogate, points));
  return points.map((point, row) => {
    const rowOf = (columns: Record<string, Float64Array>): Record<string, number> =>
      Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, column[row]]));
    const expectedGain = outlook.goal.expectedGain(scores.logEci[row]);
    return {
      parameters: problem.space.toValues(point),
      mean: rowOf(scores.mean),
      sd: rowOf(scores.sd),
      pFeasible: scores.pFeasible[row],
      ...measurements[row],
      logEci: scores.logEci[row],
      ...(scores.pFailure && { pFailure: scores.pFailure[row] }),
      ...(expectedGain >= 0 && { expectedGain }),
    } as Prediction;
  });
}

/** With the posterior mean on the model's own scale. */
export type Forecast = Intervals & { latent: number[] };

export function forecastAt(
  { surrogate, settings }: Fitted,
  points: readonly Point[],
): Record<string, Forecast> {
  const chunks: Record<string, Forecast>[] = [];
  const backend = backendFor(settings, surrogate.points.length, points.length);
  backend.run(() => {
    const posteriorAt = posteriorGraph(surrogate);
    backend.forEachChunk(points.length, surrogate.points.length, (start, end) => {
      const moments = readMoments(posteriorAt(surrogate.features.encode(points.slice(start, end))));
      chunks.push(
        byName(surrogate, ({ column, transform }) => ({
          ...transform.intervals(moments[column]),
          latent: [...moments[column].mean],
        })),
      );
    });
  });
  return byName(surrogate, ({ name }) => {
    const whole = (key: keyof Forecast): number[] => chunks.flatMap((chunk) => chunk[name][key]);
    return {
      predicted: whole('predicted'),
      lower: whole('lower'),
      upper: whole('upper'),
      latent: whole('latent'),
    };
  });
}
