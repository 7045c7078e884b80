import { acquisitionGraphs } from '../acquisition/acquisition.js';
import { posteriorGraph, userMomentsGraph } from '../model/posterior.js';
import type { ParsedProblem } from '../problem/problem.js';
import type { Point } from '../problem/types.js';
import { CorboError } from '../support/errors.js';
import { didYouMean } from '../support/nearest.js';
import { constant, read, tf, type Tensor } from '../tensor/index.js';
import { backendFor, type Fitted } from './fitted.js';
import type { Prediction, Scores } from './types.js';

/** Scores `count` candidates a chunk at a time: one upload from `encode`, and one download. */
function scoreChunks(
  { surrogate, settings }: Fitted,
  incumbent: number | undefined,
  count: number,
  encode: (start: number, end: number) => Tensor,
): Scores {
  const names = surrogate.problem.outputs;
  const columns = Array.from({ length: 2 + 2 * names.length }, () => new Float64Array(count));
  const backend = backendFor(settings, surrogate.points.length, count);
  backend.run(() => {
    const posteriorAt = posteriorGraph(surrogate);
    const momentsOf = userMomentsGraph(surrogate);
    const acquisition = acquisitionGraphs(surrogate, settings.acquisition, incumbent);
    backend.forEachChunk(count, surrogate.points.length, (start, end) => {
      const x = encode(start, end);
      const posterior = posteriorAt(x);
      const parts = [
        acquisition.logEci(x, posterior),
        tf.exp(acquisition.logFeasible(x, posterior)),
        ...momentsOf(x, posterior).flatMap(({ mean, sd }) => [mean, sd]),
      ];
      const values = read(tf.concat(parts, 0));
      const size = end - start;
      columns.forEach((column, index) =>
        column.set(values.subarray(index * size, (index + 1) * size), start),
      );
    });
  });
  // An objective that is also a constraint has its name twice, and the first stands.
  const byName = (offset: number): Record<string, Float64Array> =>
    Object.fromEntries(names.map((name) => [name, columns[offset + 2 * names.indexOf(name)]]));
  return { logEci: columns[0], pFeasible: columns[1], mean: byName(2), sd: byName(3) };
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
  incumbent: number | undefined,
  candidates: Record<string, unknown>,
): Scores {
  const { problem, features } = fitted.surrogate;
  const columns = candidateColumns(problem, candidates);
  return scoreChunks(fitted, incumbent, columns[0].length, (start, end) => {
    const matrix = new Float64Array((end - start) * features.width);
    let row = start;
    const place = (): string => `candidate ${row + 1}`;
    for (let parameter = 0; parameter < columns.length; parameter++) {
      const column = columns[parameter];
      for (row = start; row < end; row++) {
        features.write(
          matrix,
          row - start,
          parameter,
          problem.space.coordinate(parameter, column[row], place),
        );
      }
    }
    return constant(matrix, [end - start, features.width]);
  });
}

export function predictAt(fitted: Fitted, incumbent: number | undefined, points: Point[]): Prediction[] {
  const { problem, features } = fitted.surrogate;
  const scores = scoreChunks(fitted, incumbent, points.length, (start, end) =>
    features.encode(points.slice(start, end)),
  );
  return points.map((point, row) => {
    const rowOf = (columns: Record<string, Float64Array>): Record<string, number> =>
      Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, column[row]]));
    return {
      parameters: problem.space.toValues(point),
      mean: rowOf(scores.mean),
      sd: rowOf(scores.sd),
      pFeasible: scores.pFeasible[row],
      logEci: scores.logEci[row],
    } as Prediction;
  });
}
