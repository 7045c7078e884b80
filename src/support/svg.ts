import type * as PlotModule from '@observablehq/plot' with { 'resolution-mode': 'import' };

export type Plot = typeof PlotModule;
export type PlotOptions = PlotModule.PlotOptions;
export type Mark = PlotModule.Markish;

/** Observable Plot, with a way to draw it outside a browser. */
export interface Plotter {
  readonly Plot: Plot;
  /**
   * A chart as the text of one `<svg>`, valid in a page and as a file. Users' text in it is escaped.
   * Plot's `title`, `caption` and `legend` make HTML, so they have no place in the options.
   */
  svg(options: PlotOptions): string;
}

const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';
const GEOMETRY = new Set(['d', 'transform', 'x', 'y', 'x1', 'x2', 'y1', 'y2', 'cx', 'cy', 'width', 'height']);
const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** Text that stays text in HTML and XML, in an element or in a quoted attribute. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (mark) => ENTITIES[mark]).replace(/[^\P{Cc}\n\r\t]/gu, '\uFFFD');
}

/** Linkedom's own serialiser leaves `&` in attributes and all of a `<title>` unescaped. */
function serialise(node: Node): string {
  if (node.nodeType === node.TEXT_NODE) return escapeMarkup(node.textContent ?? '');
  const { localName, attributes, childNodes } = node as Element;
  // Plot's style sheet only repeats its attributes, and sets a white background.
  if (localName === 'style') return '';
  const written = Array.from(attributes).map(({ name, value }) => {
    // A hundredth of a pixel is past seeing, and halves the size of a crowded chart.
    const short = GEOMETRY.has(name) ? String(value).replace(/(\.\d\d)\d+(?![\de])/g, '$1') : String(value);
    return ` ${name}="${escapeMarkup(short)}"`;
  });
  return `<${localName}${written.join('')}>${Array.from(childNodes, serialise).join('')}</${localName}>`;
}

/** Loads Plot and a DOM for it. They are slow to import, so only a command that draws should call this. */
export async function loadPlotter(): Promise<Plotter> {
  const [Plot, { parseHTML }] = await Promise.all([import('@observablehq/plot'), import('linkedom')]);
  const { document } = parseHTML('<!doctype html><html><body></body></html>');
  return {
    Plot,
    svg({ style, ...options }) {
      // Plot assigns a style given as text to a property that linkedom makes read-only.
      const chart = Plot.plot({ ...options, document, style: typeof style === 'string' ? undefined : style });
      if (typeof style === 'string') chart.setAttribute('style', style);
      chart.setAttribute('xmlns', SVG_NAMESPACE);
      return serialise(chart);
    },
  };
}
