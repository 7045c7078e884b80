/**
 * Runs an op and records it on tfjs's tape, in place of the engine's `runKernel` during a run.
 *
 * A suggestion is thousands of ops on a few numbers each, so its time is the time of dispatch. The engine's own
 * makes a clone op and a tape node for every saved tensor, and looks gradients up in a registry that belongs to
 * the host program.
 */
import { CorboError } from '../../support/errors.js';
import { tf, type Tensor, type TensorInfo } from '../tf.js';
import { engine } from './internals.js';
import type { DataStore, Kernel } from './store.js';

/** As tfjs's `GradConfig`. `gradFunc` gives, for each input, a function that makes a new tensor. */
interface Gradient {
  kernelName: string;
  inputsToSave?: string[];
  saveAllInputs?: boolean;
  outputsToSave?: boolean[];
  /** Outputs past this many are by-products kept for the gradient, and have no gradient of their own. */
  resultCount?: number;
  /** `inputs` may be disposed by now: read only their shapes. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  gradFunc: (dy: any, saved: Tensor[], attrs: any, inputs: any) => object;
}

const gradients = new Map<string, Gradient>();

/** Registers an op's gradient for corbo's backends. The host program's gradients stay as they are. */
export function registerGradient(gradient: Gradient): void {
  gradients.set(gradient.kernelName, gradient);
}

/** Whether ops are being recorded for a gradient. */
export function isRecording(): boolean {
  return engine.state.gradientDepth > 0 && engine.state.kernelDepth === 0;
}

/** Runs an op by its name on the current backend. */
export function runOp<Result extends Tensor | Tensor[] = Tensor>(
  name: string,
  inputs: object,
  attrs?: object,
): Result {
  return engine.runKernel(name, inputs, attrs) as Result;
}

/** Computes a kernel in place of the store. */
type Interceptor = (
  kernel: Kernel,
  inputs: Record<string, TensorInfo>,
  attrs: object | undefined,
) => TensorInfo | TensorInfo[];

let interceptor: Interceptor | undefined;

/** Runs `work`, and has `compute` do each kernel that it issues, those inside a `tf.customGrad` too. */
export function interceptKernels<T>(compute: Interceptor, work: () => T): T {
  const outer = interceptor;
  interceptor = compute;
  try {
    return work();
  } finally {
    interceptor = outer;
  }
}

export function dispatch(name: string, inputs: object, attrs?: object): Tensor | Tensor[] {
  const store = engine.backendInstance as DataStore<unknown>;
  const kernel = store.kernels.get(name);
  if (kernel === undefined) {
    throw new CorboError(
      'backend',
      `The op ${name} has no float64 kernel on the backend ${store.backendName}. ` +
        'Build it from other ops, or read the values and apply it outside the graph.',
    );
  }
  const computed = interceptor
    ? interceptor(kernel, inputs as Record<string, TensorInfo>, attrs)
    : store.compute(kernel, inputs, attrs);
  const result = Array.isArray(computed) ? computed.map(toTensor) : toTensor(computed);
  if (isRecording()) record(name, inputs, attrs, Array.isArray(result) ? result : [result]);
  return result;
}

function toTensor(info: TensorInfo): Tensor {
  return engine.makeTensorFromTensorInfo(info, engine.backendInstance);
}

function record(kernelName: string, inputs: object, attrs: object | undefined, all: Tensor[]): void {
  // Comparisons and indices are constant almost everywhere.
  if (all.length === 0 || all[0].dtype !== 'float32') return;
  const config = gradients.get(kernelName) ?? (tf.getGradient(kernelName) as Gradient | undefined);
  const outputs = config?.resultCount === undefined ? all : all.slice(0, config.resultCount);
  const saved = config === undefined ? [] : save(config, inputs as Record<string, Tensor>, all);
  const gradient =
    config &&
    ((dys: (Tensor | null)[]): object => {
      const dy = dys.length === 1 ? dys[0] : dys.map((given, i) => given ?? tf.fill(outputs[i].shape, 0));
      return config.gradFunc(dy, saved, attrs, inputs);
    });
  const state = engine.state;
  state.activeTape!.push({ id: state.nextTapeNodeId++, kernelName, inputs, outputs, saved, gradient });
}

function save(config: Gradient, inputs: Record<string, Tensor>, outputs: Tensor[]): Tensor[] {
  const saved: Tensor[] = [];
  const names = config.saveAllInputs ? Object.keys(inputs) : config.inputsToSave;
  if (names) for (const name of names) saved.push(hold(inputs[name]));
  const flags = config.outputsToSave;
  if (flags) for (let i = 0; i < flags.length; i++) if (flags[i]) saved.push(hold(outputs[i]));
  return saved;
}

/** A second handle that outlives the tensor's scope. It has the same id, so a gradient of a gradient finds it. */
function hold(tensor: Tensor): Tensor {
  const store = engine.backendInstance as DataStore<unknown>;
  const handle = engine.makeTensorFromTensorInfo(store.share(tensor), store);
  (handle as { id: number }).id = tensor.id;
  handle.kept = true;
  return handle;
}
