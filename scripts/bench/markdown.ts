export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** A number to a few significant digits: 3.4e-6, 0.052, 310,000. */
export function figure(value: number, digits = 3): string {
  if (value !== 0 && Math.abs(value) < 0.01) return value.toExponential(digits - 1);
  return value.toLocaleString('en-US', { maximumSignificantDigits: digits });
}

export const megabytes = (bytes: number): string => `${figure(bytes / 1e6)} MB`;

/** A figure that the project has set itself, and what was measured. */
export interface Target {
  readonly name: string;
  readonly relation: '≤' | '≥';
  readonly limit: number;
  readonly measured: number;
}

export function isMet({ relation, limit, measured }: Target): boolean {
  return relation === '≤' ? measured <= limit : measured >= limit;
}

export function targetTable(targets: readonly Target[]): string {
  const rows = targets.map((target) => [
    target.name,
    `${target.relation} ${figure(target.limit)}`,
    figure(target.measured),
    isMet(target) ? 'met' : '**missed**',
  ]);
  return table(['', 'target', 'measured', ''], rows);
}
