import type { Mark, PlotOptions, Plotter } from '../../support/svg.js';
import { shortened } from '../format.js';
import { Markup } from '../markup.js';
import { COLOURS } from './colours.js';
import { limitsOf, plotScale, type OutputScale, type Scale } from '../scales.js';

/** In pixels. Each is near the width of a phone, where a chart fills the screen with its text still legible. */
export const SIZES = {
  strip: { width: 420, height: 115, font: 13 },
  half: { width: 420, height: 230, font: 13 },
  square: { width: 420, height: 310, font: 13 },
  third: { width: 300, height: 105, font: 12 },
} as const;

export interface Chart {
  /** What a screen reader says. */
  readonly description: string;
  readonly size: keyof typeof SIZES;
  readonly x: Scale;
  readonly y: Scale;
  /** Below the grid lines. */
  readonly background?: readonly Mark[];
  readonly marks: readonly Mark[];
  readonly color?: PlotOptions['color'];
  /** Scales whose labels must fit too, so that charts above one another line up. */
  readonly alignWith?: readonly Scale[];
  readonly hasGrid?: boolean;
  /** False for a chart that shares the axis of the one below it. */
  readonly hasXAxis?: boolean;
}

/** There is no browser here to measure text, so its width is estimated from its letters. */
function widthOf(text: string, font: number): number {
  return [...text].reduce(
    (width, letter) =>
      width + font * (/[\u2e80-\u{10ffff}MWmw@%]/u.test(letter) ? 1 : /[A-Z]/.test(letter) ? 0.7 : 0.62),
    0,
  );
}

function shortenedToFit(text: string, width: number, font: number): string {
  let length = Math.floor(width / (0.5 * font));
  while (length > 6 && widthOf(shortened(text, length), font) > width) length--;
  return shortened(text, length);
}

export function drawChart({ Plot, svg }: Plotter, chart: Chart): Markup {
  const { x, y, hasGrid = true, hasXAxis = true } = chart;
  const { width, height, font } = SIZES[chart.size];
  const widest = ({ ticks, label }: Scale): number =>
    Math.max(0, ...ticks.map((tick) => widthOf(label(tick), font)));
  const marginLeft = Math.max(36, 12 + Math.max(...[y, ...(chart.alignWith ?? [])].map(widest)));
  const marginRight = Math.max(12, Math.min(30, widest(x) / 2));
  const isCrowded = (widest(x) + 5) * x.ticks.length > width - marginLeft - marginRight;
  const isRotated = isCrowded && x.isNamed;
  const xTicks = isCrowded && !isRotated ? x.ticks.filter((_, index) => index % 2 === 0) : x.ticks;
  const marginTop = 2 * font + 2;
  const marginBottom = hasXAxis ? 2 * font + 16 + (isRotated ? widest(x) - font : 0) : 8;
  const label = { fill: COLOURS.ink, fontWeight: 600, lineAnchor: 'middle' } as const;
  const axis = { label: null, tickSize: 4, color: COLOURS.faint } as const;
  const xAxis = [
    Plot.axisX(xTicks, { ...axis, tickFormat: x.label, tickRotate: isRotated ? -90 : 0 }),
    Plot.text([shortenedToFit(x.title, width - marginLeft - marginRight, font)], {
      ...label,
      frameAnchor: 'bottom',
      dy: marginBottom - font * 0.8,
    }),
  ];
  const text = svg({
    width,
    height: height + marginTop + marginBottom,
    marginLeft,
    marginRight,
    marginTop,
    marginBottom,
    style: `font-size:${font}px`,
    ariaLabel: chart.description,
    x: plotScale(x),
    y: plotScale(y),
    r: { type: 'identity' },
    color: chart.color,
    marks: [
      ...(chart.background ?? []),
      hasGrid ? Plot.gridY(y.ticks, { strokeOpacity: 0.08 }) : null,
      Plot.frame({ stroke: '#c3cad3' }),
      hasXAxis ? xAxis : null,
      Plot.axisY(y.ticks, { ...axis, tickFormat: y.label }),
      Plot.text([shortenedToFit(y.title, width - 4, font)], {
        ...label,
        frameAnchor: 'top-left',
        dx: 1 - marginLeft,
        dy: -font - 3,
      }),
      ...chart.marks,
    ],
  });
  // A page needs no namespace, and is then free of any address.
  return new Markup(text.replace(/ xmlns(:xlink)?="[^"]*"/g, '').replace('<svg', '<svg role="img"'));
}

/** An output's limits along one axis of a chart: a dashed line for each, with the far side tinted. */
export function limitMarks(
  { Plot }: Plotter,
  scale: OutputScale,
  side: 'x' | 'y',
): { tints: Mark[]; lines: Mark[] } {
  const [low, high] = scale.domain;
  const limits = limitsOf(scale);
  const tints = limits.map((limit) => {
    const isLower = limit === scale.limit!.min;
    const [from, to] = isLower ? [low, Math.min(limit, high)] : [Math.max(limit, low), high];
    return from < to
      ? Plot.rect([0], { [`${side}1`]: from, [`${side}2`]: to, fill: COLOURS.beyondLimit })
      : null;
  });
  const style = { stroke: COLOURS.limit, strokeDasharray: '5 3', strokeWidth: 1.3 };
  const inside = limits.filter((limit) => limit > low && limit < high);
  return { tints, lines: inside.map((limit) => (side === 'x' ? Plot.ruleX : Plot.ruleY)([limit], style)) };
}
