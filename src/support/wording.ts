/** `1 run`, `2,000 runs`. */
export function counted(count: number, noun: string): string {
  // Intl would take longer to load than a small command takes to run.
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}

/** `T1 (°C)`, for an axis or a column. */
export function titleOf({ name, unit }: { name: string; unit?: string }): string {
  return unit ? `${name} (${unit})` : name;
}
