/**
 * Records the kernels that a graph issues, its gradient's included, and issues them again for new values.
 *
 * A descent evaluates one graph hundreds of times on a few numbers, and tfjs's bookkeeping (tensors, scopes,
 * the tape) then costs ten times the arithmetic. The graph and its autodiff run once; only the kernels repeat.
 */
import { scoped } from '../scoped.js';
import type { Tensor, TensorInfo } from '../tf.js';
import { constant } from './values.js';
import { observeKernels } from './dispatch.js';
import { engine } from './internals.js';
import type { DataStore, Kernel } from './store.js';

/** A value that changes from call to call, and the places where kernels take it. */
interface Variable {
  readonly uses: TensorInfo[];
}

interface Step {
  readonly kernel: Kernel;
  readonly inputs: Record<string, TensorInfo>;
  readonly attrs: object | undefined;
  readonly outputs: Variable[];
}

interface Program {
  readonly inputs: Variable[];
  readonly steps: Step[];
  readonly results: TensorInfo[];
}

type Values = ArrayLike<number>;

const copyOf = (store: DataStore<unknown>, { dataId }: TensorInfo): Float64Array =>
  store.readSync(dataId) as unknown as Float64Array;

function record(
  store: DataStore<unknown>,
  graph: (...inputs: Tensor[]) => Tensor[],
  inputs: () => Tensor[],
): [Program, Float64Array[]] {
  const variables = new Map<object, Variable>();
  const constants: TensorInfo[] = [];
  const steps: Step[] = [];
  const define = ({ dataId }: TensorInfo): Variable => {
    const variable = { uses: [] };
    variables.set(dataId, variable);
    return variable;
  };
  const use = (tensor: TensorInfo): TensorInfo => {
    const variable = variables.get(tensor.dataId);
    const info = variable
      ? { dataId: tensor.dataId, shape: tensor.shape, dtype: tensor.dtype }
      : store.share(tensor);
    (variable?.uses ?? constants).push(info);
    return info;
  };
  try {
    return scoped(() => {
      const given = inputs();
      const defined = given.map(define);
      const results = observeKernels(
        (kernel, taken, attrs, outputs) => {
          // What depends on no input is a constant, and is not computed again.
          if (!Object.values(taken).some(({ dataId }) => variables.has(dataId))) return;
          const own = (Array.isArray(taken) ? [] : {}) as Record<string, TensorInfo>;
          for (const name of Object.keys(taken)) own[name] = use(taken[name]);
          steps.push({ kernel, inputs: own, attrs, outputs: outputs.map(define) });
        },
        () => graph(...given),
      );
      return [
        { inputs: defined, steps, results: results.map(use) },
        results.map((result) => copyOf(store, result)),
      ];
    });
  } finally {
    // As tensors of the caller's scope, the constants are freed with it.
    for (const info of constants) engine.makeTensorFromTensorInfo(info, store);
  }
}

function replay(
  store: DataStore<unknown>,
  { inputs, steps, results }: Program,
  given: Tensor[],
): Float64Array[] {
  const made: TensorInfo[] = [];
  const assign = ({ uses }: Variable, { dataId }: TensorInfo): void => {
    for (let i = 0; i < uses.length; i++) uses[i].dataId = dataId;
  };
  const take = (variable: Variable, info: TensorInfo): void => {
    assign(variable, info);
    made.push(info);
  };
  try {
    inputs.forEach((variable, index) => assign(variable, given[index]));
    for (const step of steps) {
      const computed = store.compute(step.kernel, step.inputs, step.attrs);
      if (Array.isArray(computed)) computed.forEach((info, index) => take(step.outputs[index], info));
      else take(step.outputs[0], computed);
    }
    return results.map((result) => copyOf(store, result));
  } finally {
    for (const { dataId } of made) store.disposeData(dataId);
  }
}

/**
 * Turns a graph of inputs with fixed shapes into a function from their values to its results' values.
 * The graph must not branch on values. The function lasts as long as the scope in which it is first called.
 */
export function replayed(
  shapes: number[][],
  graph: (...inputs: Tensor[]) => Tensor[],
): (...values: Values[]) => Float64Array[] {
  let program: Program | undefined;
  return (...values) => {
    const store = engine.backendInstance as DataStore<unknown>;
    const inputs = (): Tensor[] => values.map((value, index) => constant(value, shapes[index]));
    if (program) return scoped(() => replay(store, program!, inputs()));
    const [recorded, results] = record(store, graph, inputs);
    program = recorded;
    return results;
  };
}
