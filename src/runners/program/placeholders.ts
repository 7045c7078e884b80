/** Fills `{name}` and `{name:10.4f}` into arguments and input decks. All other braces are left as they are. */
import type { Choice } from '../../problem/types.js';

const FORMAT = String.raw`(?::(\d{1,3})?(?:\.(\d{1,2}))?([dfeEg]))?`;

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** `${name}` belongs to shells and the like, and `{{name}}` is the way to write a literal `{name}`. */
function pattern(names: readonly string[]): RegExp {
  const name = names.map(escapeRegExp).join('|');
  return new RegExp(String.raw`\{(\{(?:${name})\})\}|(?<!\$)\{(${name})${FORMAT}\}`, 'g');
}

function formatNumber(value: number, digits: number, style: string): string {
  if (style === 'd') return value.toFixed(0);
  if (style === 'f') return value.toFixed(digits);
  if (style === 'g') return String(Number(value.toPrecision(Math.max(1, digits))));
  // C and Fortran write two digits in the exponent, and fixed-width fields count on it.
  const text = value.toExponential(digits).replace(/e([-+])(\d)$/, 'e$10$2');
  return style === 'E' ? text.toUpperCase() : text;
}

/** Replaces in one pass, so a value that looks like a placeholder stays as it is. */
export function fill(text: string, values: ReadonlyMap<string, Choice>): string {
  type Part = string | undefined;
  const replace = (
    _: string,
    literal: Part,
    name: string,
    width: Part,
    digits: Part,
    style: Part,
  ): string => {
    if (literal !== undefined) return literal;
    const value = values.get(name);
    const plain = style === undefined || typeof value !== 'number';
    return (plain ? String(value) : formatNumber(value, Number(digits ?? 6), style)).padStart(
      Number(width ?? 0),
    );
  };
  return text.replace(pattern([...values.keys()]), replace);
}

/** The same for a file in any encoding that extends ASCII: every other byte is kept. */
export function fillBytes(bytes: Buffer, values: ReadonlyMap<string, Choice>): Buffer {
  const asBytes = (text: string): string => Buffer.from(text).toString('latin1');
  const entries = [...values].map(
    ([name, value]) => [asBytes(name), typeof value === 'string' ? asBytes(value) : value] as const,
  );
  return Buffer.from(fill(bytes.toString('latin1'), new Map(entries)), 'latin1');
}

/** The names that a text has placeholders for. */
export function namesUsed(text: string, names: readonly string[]): string[] {
  return [...new Set(Array.from(text.matchAll(pattern(names)), (match) => match[2]))].filter(
    (name) => name !== undefined,
  );
}

/** What looks like a placeholder, but would be left unfilled. */
export function strayPlaceholders(text: string, names: readonly string[]): string[] {
  const rest = text.replace(pattern(names), '');
  return [...new Set(Array.from(rest.matchAll(/(?<!\$)\{([^{}\n"']{1,80})\}/g), (match) => match[1]))];
}
