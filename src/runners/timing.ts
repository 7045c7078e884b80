import { CorboError } from '../support/errors.js';

const UNIT_MS: Record<string, number> = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1_000, ms: 1 };

/** Timers fire at once when given more than this, which is about 25 days. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A timer for any duration, infinity included. Returns a function that cancels it. */
export function startTimer(milliseconds: number, fire: () => void): () => void {
  let timer: ReturnType<typeof setTimeout>;
  const wait = (left: number): void => {
    const step = Math.min(left, LONGEST_TIMER_MS);
    timer = setTimeout(() => (left > step ? wait(left - step) : fire()), step);
  };
  wait(milliseconds);
  return () => clearTimeout(timer);
}

/** Milliseconds for a text such as `90`, `90s`, `15m` or `2h`. A bare number is in seconds. */
export function parseDuration(text: string, flag: string): number {
  const [, amount, unit = 's'] = /^(\d*\.?\d+) *(ms|s|min|m|h|d)?$/.exec(text.trim()) ?? [];
  const milliseconds = Number(amount) * UNIT_MS[unit === 'min' ? 'm' : unit];
  if (milliseconds > 0) return milliseconds;
  throw new CorboError(
    'option',
    `${flag} is ${JSON.stringify(text)}. Give a time such as 90s, 15m, 2h or 1d.`,
  );
}

export function describeDuration(milliseconds: number): string {
  const [unit, size] = Object.entries(UNIT_MS).find(([, size]) => milliseconds >= size) ?? ['ms', 1];
  return `${Number((milliseconds / size).toPrecision(3))} ${unit === 'm' ? 'min' : unit}`;
}
