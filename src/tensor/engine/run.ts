import { tf, type Tensor } from '../tf.js';
import { dispatch } from './dispatch.js';
import { engine, type Engine } from './internals.js';
import { inlineRecords, restoreRecords } from './records.js';
import { DataStore } from './store.js';

/** Runs `work` and frees the tensors that it made, except those that it returns or keeps. */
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
  const { state } = engine;
  const hostEngine = replace(engine, {
    backendName: store.backendName,
    backendInstance: store,
    pendingBackendInit: null,
    runKernel: dispatch,
    endScope,
    gradients: gradientsWithoutLeaks,
  });
  const hostState = replace(state, {
    activeTape: null,
    nextTapeNodeId: state.nextTapeNodeId,
    gradientDepth: 0,
    kernelDepth: 0,
    profiling: false,
  });
  inlineRecords();
  try {
    return tidy(work);
  } finally {
    store.releaseHostCopies();
    if (!(hostEngine.backendInstance instanceof DataStore)) restoreRecords();
    Object.assign(engine, hostEngine);
    Object.assign(state, hostState);
  }
}

/** Sets some members of an object, and returns their former values. */
function replace<Target extends object>(target: Target, members: Partial<Target>): Partial<Target> {
  const former: Partial<Target> = {};
  for (const name in members) former[name] = target[name];
  Object.assign(target, members);
  return former;
}

const { gradients: tfjsGradients } = Object.getPrototypeOf(engine) as Engine;

/** tfjs frees the tensors saved on its tape only when nothing throws. */
function gradientsWithoutLeaks(...parameters: unknown[]): unknown {
  // tfjs keys objects by these ids, and V8 stores such an object as a fast array only while its keys are small.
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

/** Replaces the engine's `endScope`, which builds two sets for every op, and visits every number of a typed array in the result. */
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
