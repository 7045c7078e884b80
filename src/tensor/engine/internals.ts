import { tf, type Tensor } from '../tf.js';

/** One step of a recorded computation, as tfjs's backward pass reads it. */
interface TapeNode {
  id: number;
  kernelName: string;
  inputs: object;
  outputs: Tensor[];
  saved: Tensor[];
  gradient: ((dys: (Tensor | null)[]) => unknown) | undefined;
}

interface Scope {
  id: number;
  track: Tensor[];
}

/** What the engine knows of some data: at least the backend that holds it. */
export interface DataRecord {
  backend: tf.KernelBackend;
}

export interface DataRecords {
  has(dataId: object): boolean;
  get(dataId: object): DataRecord | undefined;
  set(dataId: object, record: DataRecord): unknown;
  delete(dataId: object): unknown;
}

/** The members of tfjs's engine that corbo uses and tfjs's types hide. This is the only list of them. */
export interface Engine {
  backendName: string | undefined;
  backendInstance: tf.KernelBackend | undefined;
  pendingBackendInit: Promise<boolean> | null | undefined;
  state: {
    activeTape: TapeNode[] | null;
    nextTapeNodeId: number;
    gradientDepth: number;
    kernelDepth: number;
    profiling: boolean;
    scopeStack: Scope[];
    activeScope: Scope | null;
    tensorInfo: DataRecords;
  };
  runKernel(name: string, inputs: object, attrs?: object): Tensor | Tensor[];
  startScope(name?: string): void;
  endScope(result?: unknown): void;
  gradients(...parameters: unknown[]): unknown;
  makeTensor(values: Float64Array, shape: readonly number[], dtype: 'float32'): Tensor;
  makeTensorFromTensorInfo(info: tf.TensorInfo, backend?: tf.KernelBackend): Tensor;
}

/** One for the whole thread, shared with the host program's own tfjs. */
export const engine = tf.engine() as unknown as Engine;
