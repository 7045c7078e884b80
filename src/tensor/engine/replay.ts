/**
 * Records the kernels that a graph issues, its gradient's included, and issues them again for new values.
 *
 * A descent evaluates one graph hundreds of times on a few numbers, and tfjs's bookkeeping (tensors, scopes,
 * the tape) then costs ten times the arithmetic. The graph and its autodiff run once; only the kernels repeat.
 * A small graph also keeps its tensors, where the store allows it, and then only the kernels' arithmetic repeats.
 */
import { scoped } from '../scoped.js';
import type { Tensor, TensorInfo } from '../tf.js';
import { constant } from './values.js';
import { interceptKernels } from './dispatch.js';
import { engine } from './internals.js';
import { sizeOf, type DataStore, type Kernel, type Trace } from './store.js';

/** The most numbers that a graph keeps between calls. Past this, its arithmetic dwarfs the allocations. */
const MOST_HELD = 1 << 19;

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
  /** It holds the inputs first. */
  readonly trace: Trace | undefined;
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
  const trace: Trace = { actions: [], held: [] };
  let room = store.overwrite ? MOST_HELD : -1;
  const compute = (
    kernel: Kernel,
    taken: Record<string, TensorInfo>,
    attrs?: object,
  ): TensorInfo | TensorInfo[] => {
    // What depends on no input is a constant, and is not computed again.
    if (!Object.values(taken).some(({ dataId }) => variables.has(dataId)))
      return store.compute(kernel, taken, attrs);
    const before = trace.held.length;
    const computed = store.compute(kernel, taken, attrs, room >= 0 ? trace : undefined);
    for (let i = before; i < trace.held.length; i++) room -= sizeOf(trace.held[i].shape);
    const own = (Array.isArray(taken) ? [] : {}) as Record<string, TensorInfo>;
    for (const name of Object.keys(taken)) own[name] = use(taken[name]);
    steps.push({
      kernel,
      inputs: own,
      attrs,
      outputs: Array.isArray(computed) ? computed.map(define) : [define(computed)],
    });
    return computed;
  };
  try {
    return scoped(() => {
      const given = inputs();
      const defined = given.map(define);
      for (const input of given) trace.held.push(store.share(input));
      const results = interceptKernels(compute, () => graph(...given));
      return [
        { inputs: defined, steps, results: results.map(use), trace: room >= 0 ? trace : undefined },
        results.map((result) => copyOf(store, result)),
      ];
    });
  } finally {
    // As tensors of the caller's scope, these are freed with it.
    for (const info of constants) engine.makeTensorFromTensorInfo(info, store);
    const held = trace.held.map((info) => engine.makeTensorFromTensorInfo(info, store));
    if (room < 0) for (const tensor of held) tensor.dispose();
  }
}

function retrace(
  store: DataStore<unknown>,
  { held, actions }: Trace,
  results: TensorInfo[],
  values: Values[],
): Float64Array[] {
  for (let i = 0; i < values.length; i++) store.overwrite!(held[i], values[i]);
  for (let i = 0; i < actions.length; i++) actions[i]();
  return results.map((result) => copyOf(store, result));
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
    if (values.length !== shapes.length)
      throw new Error(`The graph has ${shapes.length} inputs, not ${values.length}.`);
    if (program?.trace) return retrace(store, program.trace, program.results, values);
    const inputs = (): Tensor[] => values.map((value, index) => constant(value, shapes[index]));
    if (program) return scoped(() => replay(store, program!, inputs()));
    const [recorded, results] = record(store, graph, inputs);
    program = recorded;
    return results;
  };
}
