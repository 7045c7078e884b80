import { posteriorGraph, joined } from '../model/posterior.js';
import { searchBackend, type Fitted } from '../search/fitted.js';
import { CorboError } from '../support/errors.js';
import { constant, read, tf, type Tensor } from '../tensor/index.js';
import { checkShape, userLogLikelihood } from './likelihood-graph.js';
import { namedOutputs } from './names.js';
import { userMomentsGraph, type Outlook } from './scoring.js';
import type { Graph } from './types.js';

type Values = number | ArrayLike<number> | readonly (readonly number[])[];

function tensorOf(values: Values, shape?: readonly number[]): Tensor {
  if (typeof values === 'number') return constant(values, shape);
  const rows = typeof values[0] === 'object' ? (values as readonly (readonly number[])[]) : undefined;
  if (rows?.some(({ length }) => length !== rows[0].length)) {
    throw new CorboError(
      'data',
      'The rows given to g.tensor differ in length. Give each the same number of values.',
    );
  }
  const flat = rows ? rows.flatMap((row) => Array.from(row)) : (values as ArrayLike<number>);
  const size = shape?.reduce((product, length) => product * length, 1) ?? flat.length;
  if (size !== flat.length) {
    throw new CorboError(
      'data',
      `g.tensor got ${flat.length} values for the shape [${shape?.join(', ')}]. Give ${size}.`,
    );
  }
  if (!Array.prototype.every.call(flat, (value) => typeof value === 'number')) {
    throw new CorboError('data', 'g.tensor got a value that is not a number. Give a choice by its index.');
  }
  return constant(flat, shape ?? (rows ? [rows.length, rows[0].length] : [flat.length]));
}

/** Calls `use` with the model's graphs, on its backend. Every tensor made meanwhile is freed afterwards. */
export function withGraph<T>(fitted: Fitted, outlook: Outlook, use: (g: Graph) => T): T {
  const { surrogate } = fitted;
  let isOpen = true;
  const whileOpen =
    <A extends unknown[], R>(call: (...args: A) => R) =>
    (...args: A): R => {
      if (isOpen) return call(...args);
      throw new CorboError(
        'backend',
        'The graph was used after model.graph returned. Use it inside the callback, with no await.',
      );
    };
  try {
    return searchBackend(fitted).run(() => {
      const [posteriorAt, fantasyAt] = [surrogate, outlook.surrogate].map(posteriorGraph);
      const [momentsOf, logEci] = [userMomentsGraph(namedOutputs(surrogate)), outlook.goal.score()];
      const featuresOf = (x: Tensor): Tensor => {
        checkShape('x', x, [[x.shape?.length === 2 ? x.shape[0] : 1, surrogate.problem.parameters.length]]);
        return surrogate.features.fromOwnUnits(x);
      };
      const result = use({
        tensor: whileOpen(tensorOf),
        read: whileOpen(read),
        logEci: whileOpen((x: Tensor) => tf.reshape(logEci(fantasyAt(featuresOf(x))), [-1])),
        posterior: whileOpen((x: Tensor) => joined(momentsOf(posteriorAt(featuresOf(x))))),
        logLikelihood: whileOpen((given = {}) => userLogLikelihood(surrogate, given as object)),
      } as Graph);
      if (result instanceof tf.Tensor) {
        throw new CorboError(
          'backend',
          'The callback of model.graph returned a tensor, which is freed with it. Return g.read(tensor).',
        );
      }
      if (result instanceof Promise) {
        result.catch(() => undefined);
        throw new CorboError(
          'backend',
          'The callback of model.graph returned a promise. Make it synchronous: g.read needs no await.',
        );
      }
      return result;
    });
  } finally {
    isOpen = false;
  }
}
