import { escapeMarkup } from '../support/svg.js';

/** HTML that is safe to place in a page. Any other value is escaped on the way in. */
export class Markup {
  constructor(readonly text: string) {}
}

/** False and undefined stand for nothing, so that a part can be written as `condition && part`. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === undefined) return '';
  return typeof content === 'object' ? content.map(render).join('') : escapeMarkup(String(content));
}

export function markup(strings: TemplateStringsArray, ...parts: Content[]): Markup {
  return new Markup(strings.reduce((text, string, index) => text + render(parts[index - 1]) + string));
}

/** A user's name in a sentence. `bdi` keeps a right-to-left one from reordering its neighbours. */
export const named = (name: string): Markup => markup`<bdi>${name}</bdi>`;

/** `a`, `a and b`, `a, b and c`. */
export function listed(items: readonly Content[]): Markup {
  return markup`${items.map((item, index) => [index === 0 ? '' : index === items.length - 1 ? ' and ' : ', ', item])}`;
}

export type Tone = 'good' | 'fair' | 'bad' | 'plain';

/** The answer to a section's question. */
export interface Verdict {
  readonly tone: Tone;
  readonly headline: Content;
  readonly detail?: Content;
}

export function verdictBox({ tone, headline, detail }: Verdict): Markup {
  return markup`<p class="verdict ${tone}"><strong>${headline}</strong> ${detail}</p>`;
}

export const MET = markup`<b class="good">✓ met</b>`;
export const MISSED = markup`<b class="bad">✗ missed</b>`;

export const aside = (text: Content): Markup => markup`<p class="aside">${text}</p>`;

/** A table whose first cell heads each row. One that is too wide scrolls on a screen, and wraps in print. */
export function table(
  label: string,
  header: readonly Content[],
  rows: readonly (readonly Content[])[],
  className = '',
): Markup {
  const body = rows.map(
    ([first, ...rest]) =>
      markup`<tr><th scope="row">${first}</th>${rest.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`,
  );
  const classes = ['table', className, header.length > 12 && 'wide'].filter(Boolean).join(' ');
  return markup`<div class="${classes}" role="region" aria-label="${label}" tabindex="0"><table>
<thead><tr>${header.map((cell) => markup`<th scope="col">${cell}</th>`)}</tr></thead>
<tbody>${body}</tbody></table></div>`;
}

export function figure(caption: Content, ...contents: Content[]): Markup {
  return markup`<figure><figcaption>${caption}</figcaption>${contents}</figure>`;
}

export const grid = (columns: 'two' | 'three', figures: Content): Markup =>
  markup`<div class="grid ${columns}">${figures}</div>`;

/** A share from 0 to 1 as a bar. */
export const bar = (share: number): Markup =>
  markup`<span class="bar"><i style="width:${Math.round(100 * share)}%"></i></span>`;
