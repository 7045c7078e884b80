import { markup, type Markup } from '../markup.js';

/** Each key is also the class that draws its swatch. A legend keeps this order. */
const KEYS = {
  best: 'best run',
  nearest: 'run nearest to the limits',
  latest: 'latest run',
  feasible: 'feasible run',
  infeasible: 'infeasible run',
  other: 'incomplete or under way',
  failed: 'failed run',
  offScale: 'off the scale',
  record: 'best so far',
  prediction: 'prediction',
  band: '95% range',
  limit: 'limit',
  likely: 'all limits likely met',
  unlikely: 'predicted to miss a limit',
  ruledOut: 'breaks a rule',
  inside: 'within its 95% range',
  outside: 'outside its range',
  perfect: 'perfect prediction',
} as const;

export type Key = keyof typeof KEYS;

/** A chart with the keys that it needs. */
export interface Drawing {
  readonly chart: Markup;
  readonly keys: readonly Key[];
}

export function legend(drawings: readonly Pick<Drawing, 'keys'>[]): Markup {
  const used = new Set(drawings.flatMap(({ keys }) => keys));
  const items = Object.entries(KEYS).map(
    ([key, text]) => used.has(key as Key) && markup`<li><i class="key-${key}"></i>${text}</li>`,
  );
  return markup`<ul class="legend">${items}</ul>`;
}

/** A strip of shades, with the label of each step between two of them. */
export function ramp(shades: readonly string[], labels: readonly string[]): Markup {
  const stride = Math.ceil((labels.length * (2 + Math.max(...labels.map(({ length }) => length)))) / 44);
  const cells = shades.map(
    (shade, index) =>
      markup`<li style="border-color:${shade}">${index % stride === 0 && index < labels.length && markup`<span>${labels[index]}</span>`}</li>`,
  );
  return markup`<ul class="ramp">${cells}</ul>`;
}
