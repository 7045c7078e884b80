import type { SingleBar } from 'cli-progress';
import { printable } from './print.js';

export interface ProgressBar {
  update(done: number, detail?: string): void;
  stop(): void;
}

/** Work that ends sooner than this shows no bar. */
const QUIET_MS = 300;
const REDRAW_MS = 100;

function startBar(total: number): SingleBar {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- lazy, yet synchronous
  const { SingleBar, Presets } = require('cli-progress') as typeof import('cli-progress');
  const format = Number.isFinite(total) ? '{label} {bar} {percentage}% {detail}' : '{label} {detail}';
  // With `linewrap` the library cuts long lines itself, and leaves no terminal mode to restore after Ctrl-C.
  const options = { format, barsize: 24, clearOnComplete: true, linewrap: true, fps: 30 };
  return new SingleBar({ ...options, stream: process.stderr }, Presets.shades_classic);
}

/**
 * A bar on standard error, only if that is a terminal. It draws from `update`, so it also moves
 * during synchronous work. With a `total` of Infinity it shows the label and the detail alone.
 */
export function progressBar(label: string, total: number): ProgressBar {
  let bar: SingleBar | undefined;
  let nextDraw = performance.now() + QUIET_MS;
  return {
    update(done, detail = '') {
      if (!process.stderr.isTTY || performance.now() < nextDraw) return;
      nextDraw = performance.now() + REDRAW_MS;
      const payload = { label, detail: printable(detail).replaceAll('\n', ' ') };
      if (bar) bar.update(done, payload);
      else (bar = startBar(total)).start(total, done, payload);
    },
    stop() {
      bar?.stop();
      bar = undefined;
    },
  };
}
