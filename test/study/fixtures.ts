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

export const KILN = {
  parameters: { heat: { min: 100, max: 200, unit: '°C' }, time: { min: 10, max: 60, unit: 'min' } },
  maximize: 'strength',
  unit: 'MPa',
  constraints: { sag: { max: 0.6, unit: 'mm' } },
} as const;

type Firing = Record<'heat' | 'time', number>;

/** As an instrument reads them. */
export function kiln({ heat, time }: Firing): { strength: number; sag: number } {
  const strength = 30 * Math.sin(heat / 110) * (1 - Math.exp(-time / 20));
  return { strength: +strength.toFixed(1), sag: +((heat / 200) ** 2 * (time / 40) ** 0.3).toFixed(3) };
}

export function kilnRuns(): (Firing & ReturnType<typeof kiln>)[] {
  return Array.from({ length: 16 }, (_, run) => {
    const firing = { heat: 103 + 6 * run, time: 12 + 3 * ((7 * run) % 16) };
    return { ...firing, ...kiln(firing) };
  });
}
