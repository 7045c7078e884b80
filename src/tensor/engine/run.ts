import { tf, type Tensor } from '../tf.js';
import { dispatch } from './dispatch.js';
import { engine, type Engine } from './internals.js';
import { inlineRecords, restoreRecords } from './records.js';
import { DataStore } from './store.js';

/** Runs `work` and frees the tensors that it made, but for those that it returns or keeps. */
export function tidy<T>(work: () => T): T {
  let result: T | undefined;
  engine.startScope();
  try {
    return (result = work());
  } finally {
    endScope(result);
  }
}

/**
 * Runs `work` with `store` as tfjs's backend, in a tidy scope and on a tape of its own.
 *
 * The store is never registered with tfjs, and `tf.setBackend` is not called: so it cannot become the host's
 * default, and a backend of the host's that is unchosen or still starting stays so.
 */
export function runOn<T>(store: DataStore<unknown>, work: () => T): T {
  if (engine.backendInstance === store) return tidy(work);
  const {
    backendName,
    backendInstance,
    pendingBackendInit,
    runKernel,
    endScope: hostEnd,
    gradients,
  } = engine;
  const state = engine.state;
  const { activeTape, nextTapeNodeId, gradientDepth, kernelDepth, profiling } = state;
  engine.backendName = store.backendName;
  engine.backendInstance = store;
  engine.pendingBackendInit = null;
  engine.runKernel = dispatch;
  engine.endScope = endScope;
  engine.gradients = gradientsWithoutLeaks;
  state.activeTape = null;
  state.gradientDepth = state.kernelDepth = 0;
  state.profiling = false;
  inlineRecords();
  try {
    return tidy(work);
  } finally {
    store.releaseHostCopies();
    if (!(backendInstance instanceof DataStore)) restoreRecords();
    engine.backendName = backendName;
    engine.backendInstance = backendInstance;
    engine.pendingBackendInit = pendingBackendInit;
    engine.runKernel = runKernel;
    engine.endScope = hostEnd;
    engine.gradients = gradients;
    state.activeTape = activeTape;
    state.nextTapeNodeId = nextTapeNodeId;
    state.gradientDepth = gradientDepth;
    state.kernelDepth = kernelDepth;
    state.profiling = profiling;
  }
}

const { gradients: tfjsGradients } = Object.getPrototypeOf(engine) as Engine;

/** tfjs frees the tensors saved on its tape only when nothing throws. */
function gradientsWithoutLeaks(...parameters: unknown[]): unknown {
  // tfjs marks the nodes in objects by their numbers, which are arrays while the numbers are small.
  if (engine.state.gradientDepth === 0) engine.state.nextTapeNodeId = 0;
  try {
    return tfjsGradients.apply(engine, parameters);
  } catch (error) {
    if (engine.state.gradientDepth === 0) {
      for (const node of engine.state.activeTape ?? []) tf.dispose(node.saved);
      engine.state.activeTape = null;
    }
    throw error;
  }
}

/** As the engine's, which builds two sets for every op, and visits every number of a typed array in the result. */
function endScope(result?: unknown): void {
  const state = engine.state;
  const { id, track } = state.scopeStack.pop()!;
  const depth = state.scopeStack.length;
  const parent = (state.activeScope = depth > 0 ? state.scopeStack[depth - 1] : null);
  if (track.length === 0) return;
  const returned = isTensor(result) ? undefined : objectsIn(result);
  for (const tensor of track) {
    if (tensor.kept) continue;
    if (returned === undefined ? tensor !== result : !returned.has(tensor)) tensor.dispose();
    else if (parent !== null && tensor.scopeId === id) {
      tensor.scopeId = parent.id;
      parent.track.push(tensor);
    }
  }
}

function isTensor(value: unknown): value is Tensor {
  return typeof value === 'object' && value !== null && (value as Tensor).dataSync !== undefined;
}

/** Every object that can be reached from a value, without looking inside tensors. */
function objectsIn(value: unknown): Set<unknown> {
  const found = new Set<unknown>([value]);
  for (const item of found) {
    if (typeof item !== 'object' || item === null || ArrayBuffer.isView(item) || isTensor(item)) continue;
    for (const member of Array.isArray(item) ? item : Object.values(item)) {
      if (typeof member === 'object') found.add(member);
    }
  }
  return found;
}
