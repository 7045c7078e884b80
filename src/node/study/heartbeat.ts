import { Worker } from 'node:worker_threads';

const BEAT_MS = 2_000;

/** Truncating sets the time by the file server's clock, needs no free space, and never creates a file. */
const BEATING_THREAD = `
  const { parentPort } = require('node:worker_threads');
  const { truncate } = require('node:fs');
  let paths = [];
  parentPort.on('message', (latest) => (paths = latest));
  setInterval(() => paths.forEach((path) => truncate(path, 0, () => {})), ${BEAT_MS});
`;

const paths = new Set<string>();
let thread: Worker | undefined;

/**
 * Keeps an empty file's modification time fresh until the returned function is called.
 * A thread does it, because the main one may compute for minutes without a pause.
 */
export function startHeartbeat(path: string): () => void {
  thread ??= new Worker(BEATING_THREAD, { eval: true, execArgv: [], env: {} });
  thread.unref();
  paths.add(path);
  thread.postMessage([...paths]);
  return () => {
    paths.delete(path);
    thread?.postMessage([...paths]);
  };
}
