/** `1 run`, `2,000 runs`. */
export function counted(count: number, noun: string): string {
  // Intl would take longer to load than a small command takes to run.
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}

/** `T1 (°C)`, for an axis or a column. */
export function titleOf({ name, unit }: { name: string; unit?: string }): string {
  return unit ? `${name} (${unit})` : name;
}

/** `trial 4`, `trials 1–20, 23`. Past `most` stretches, the rest is counted. */
export function numbered(noun: string, numbers: readonly number[], most = 8): string {
  const stretches: number[][] = [];
  for (const number of numbers) {
    if (stretches.at(-1)?.at(-1) === number - 1) stretches.at(-1)!.push(number);
    else stretches.push([number]);
  }
  const shown = stretches
    .slice(0, most)
    .map((stretch) => (stretch.length > 2 ? `${stretch[0]}–${stretch.at(-1)}` : stretch.join(', ')));
  const more = stretches.slice(most).flat().length;
  return `${noun}${numbers.length === 1 ? '' : 's'} ${shown.join(', ')}${more > 0 ? ` and ${more} more` : ''}`;
}

/** Text as one argument of a command that a person may paste into a shell. */
export function shellWord(text: string): string {
  return /^[\w=./+-]+$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}
