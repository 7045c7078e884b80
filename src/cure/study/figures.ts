import type { Objective } from '../../problem/types.js';
import { loadPlotter, type Mark, type Plot, type PlotOptions } from '../../support/svg.js';
import { titleOf } from '../../support/wording.js';
import { METHOD_NAMES, type Method } from './methods.js';
import type { CurveRow, RegretRow } from './results.js';

type LineStyle = { stroke: string; strokeDasharray?: string; strokeWidth: number };

/** Okabe and Ito's colours. The curves often coincide, so each has its own dashes too. */
export const METHOD_STYLES: Record<Method, LineStyle> = {
  independent: { stroke: '#555555', strokeWidth: 2.4 },
  paper: { stroke: '#d55e00', strokeDasharray: '7 3', strokeWidth: 2 },
  exact: { stroke: '#0072b2', strokeDasharray: '2 3', strokeWidth: 2.2 },
  conditional: { stroke: '#009e73', strokeWidth: 1.4 },
};

/** Leaves room above the panels for {@link legendMark}, and stays readable on a dark page. */
export const FIGURE_FRAME = {
  width: 900,
  height: 400,
  marginTop: 64,
  marginLeft: 76,
  marginRight: 24,
  marginBottom: 46,
  style: { background: 'white', color: 'black', fontSize: '13px' },
} satisfies PlotOptions;

const STROKE = {
  draw(path: CanvasPath, length: number): void {
    path.moveTo(0, 0);
    path.lineTo(length, 0);
  },
};

/** One row of line samples with their names. Plot's own legend is HTML, which an SVG file cannot hold. */
export function legendMark(Plot: Plot, entries: readonly ({ name: string } & LineStyle)[]): Mark {
  return entries.flatMap(({ name, ...style }, index) => {
    const place = { frameAnchor: 'top-left', facet: 'super', dx: 150 * index, dy: -48 } as const;
    return [
      Plot.vector([0], { ...place, ...style, shape: STROKE, anchor: 'start', length: 30 }),
      Plot.text([name], { ...place, dx: place.dx + 36, lineAnchor: 'middle' }),
    ];
  });
}

type Band<Row> = { y: keyof Row & string; y1: keyof Row & string; y2: keyof Row & string };

async function panels<Row extends CurveRow | RegretRow>(
  rows: readonly Row[],
  { y, y1, y2 }: Band<Row>,
  scale: PlotOptions['y'],
  optimum?: number,
): Promise<string> {
  const { Plot, svg } = await loadPlotter();
  const methods = METHOD_NAMES.filter((method) => rows.some((row) => row.method === method));
  const rowsOf = (method: Method): Row[] => rows.filter((row) => row.method === method);
  const place = { fx: 'initial', x: 'step' };
  const entries = methods.map((name) => ({ name, ...METHOD_STYLES[name] }));
  const optimumStyle = { stroke: 'black', strokeWidth: 0.8 };
  return svg({
    ...FIGURE_FRAME,
    width: Math.max(FIGURE_FRAME.width, 300 * new Set(rows.map((row) => row.initial)).size),
    fx: { label: null, tickFormat: (size: number) => `${size} initial points`, padding: 0.08 },
    x: { label: 'step', labelAnchor: 'center', labelArrow: 'none', ticks: 6, tickFormat: wholeTick },
    y: { labelAnchor: 'center', labelArrow: 'none', grid: true, insetTop: 8, insetBottom: 8, ...scale },
    marks: [
      Plot.frame({ strokeOpacity: 0.3 }),
      methods.map((method) =>
        Plot.areaY(rowsOf(method), {
          ...place,
          y1,
          y2,
          fill: METHOD_STYLES[method].stroke,
          fillOpacity: 0.13,
        }),
      ),
      optimum === undefined ? [] : Plot.ruleY([optimum], optimumStyle),
      methods.map((method) => Plot.line(rowsOf(method), { ...place, y, ...METHOD_STYLES[method] })),
      legendMark(Plot, optimum === undefined ? entries : [...entries, { name: 'optimum', ...optimumStyle }]),
    ],
  });
}

const wholeTick = (step: number): string => (Number.isInteger(step) ? String(step) : '');

/** The paper's figure: a panel for each size of initial design. */
export function convergenceFigure(
  rows: readonly CurveRow[],
  objective: Objective,
  optimum: number,
): Promise<string> {
  const label = `best feasible ${titleOf(objective)}: mean, 95% band`;
  return panels(rows, { y: 'mean', y1: 'lower', y2: 'upper' }, { label }, optimum);
}

/** A log scale with a label at each of the given ticks, some of which Plot's own log scale would leave blank. */
export function logScale(ticks: readonly number[], format: (tick: number) => string): PlotOptions['y'] {
  const powers = ticks.map(Math.log10);
  const tickFormat = (power: number): string => format(ticks[powers.indexOf(power)]);
  return { transform: Math.log10, domain: [powers[0], powers.at(-1)], ticks: powers, tickFormat };
}

/** The powers of ten that span some values. */
function decades(values: readonly number[]): number[] {
  const lowest = Math.floor(Math.log10(values.reduce((a, b) => Math.min(a, b))));
  const highest = Math.floor(Math.log10(values.reduce((a, b) => Math.max(a, b)))) + 1;
  return Array.from({ length: highest - lowest + 1 }, (_, index) => Number(`1e${lowest + index}`));
}

export function regretFigure(rows: readonly RegretRow[], objective: Objective): Promise<string> {
  const label = `regret in ${titleOf(objective)}: median, quartiles`;
  const ticks = decades(rows.flatMap((row) => [row.lower_quartile, row.upper_quartile]));
  const scale = { label, ...logScale(ticks, (tick) => tick.toExponential(0)) };
  return panels(rows, { y: 'median', y1: 'lower_quartile', y2: 'upper_quartile' }, scale);
}
