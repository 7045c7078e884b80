import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';

/** The least `loss` with `margin` ≥ 0 is 0.02, at x = 0.4, y = 0.6. */
export const BOWL = {
  parameters: { x: { min: 0, max: 1 }, y: { min: 0, max: 1 } },
  minimize: 'loss',
  constraints: { margin: { min: 0 } },
} as const;

export function bowl({ x, y }: { x: number; y: number }): { loss: number; margin: number } {
  return { loss: (x - 0.3) * (x - 0.3) + (y - 0.5) * (y - 0.5), margin: x + y - 1 };
}

/** Options under which no model is fitted, for tests of everything around it. */
export const NO_MODEL = { initial: 100 } as const;

/** A new folder, which is removed when the test ends. */
export function scratch(prefix = 'corbo-'): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), prefix)));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

export function scratchFile(): string {
  return join(scratch(), 'study.jsonl');
}

export async function until(condition: () => unknown, seconds = 90): Promise<void> {
  const deadline = performance.now() + 1000 * seconds;
  while (!condition()) {
    if (performance.now() > deadline) throw new Error(`Still not true after ${seconds} s: ${condition}`);
    await sleep(20);
  }
}

/** A line of a study file, marked as edited on purpose. */
export const vouchedFor = (line: string): string => line.replace(/"check":"\w+"/, '"check":"edited"');
