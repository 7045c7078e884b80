/** A number for reading, to a few significant digits, with every digit before the point. */
export function rounded(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? '-' : String(value);
  const size = Math.abs(value);
  if (size >= 1e7 || (size < 1e-4 && size > 0)) return Number(value.toPrecision(digits)).toExponential();
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

/** Rows as indented, aligned columns of text. */
export function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, at) => (widths[at] = Math.max(widths[at] ?? 0, cell.length)));
  return rows.map((row) => `  ${row.map((cell, at) => cell.padEnd(widths[at])).join('   ')}`.trimEnd());
}
