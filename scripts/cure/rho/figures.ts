import { FIGURE_FRAME, legendMark, logScale, METHOD_STYLES } from '../../../src/cure/study/figures.js';
import type { Method } from '../../../src/cure/study/methods.js';
import { loadPlotter, type PlotOptions } from '../../../src/support/svg.js';

export type RhoRow = {
  length_scales: string;
  rho: number;
  method: Method;
  regret: number;
  regret_ratio: number;
  regret_ratio_lower: number;
  regret_ratio_upper: number;
  estimate: number;
  estimate_lower_quartile: number;
  estimate_upper_quartile: number;
};

type Column = keyof RhoRow;

const COMPARED = ['paper', 'exact', 'conditional'] as const;

/** A panel for each kind of length-scales, with intervals side by side at each ρ, and a line to compare them with. */
async function intervals(
  rows: RhoRow[],
  [y, y1, y2]: [Column, Column, Column],
  scale: PlotOptions['y'],
  reference: { name: string; ends: [number, number] },
): Promise<string> {
  const { Plot, svg } = await loadPlotter();
  const referenceStyle = { stroke: '#555555', strokeWidth: 1 };
  return svg({
    ...FIGURE_FRAME,
    fx: { label: null, tickFormat: (kind: string) => `${kind} length-scales`, padding: 0.08 },
    x: {
      label: 'true ρ',
      labelAnchor: 'center',
      labelArrow: 'none',
      domain: [-1.08, 1.08],
      tickFormat: (rho: number) => String(rho).replace('-', '−'),
      ticks: [...new Set(rows.map(({ rho }) => rho))],
    },
    y: { labelAnchor: 'center', labelArrow: 'none', grid: true, insetTop: 8, insetBottom: 8, ...scale },
    marks: [
      Plot.frame({ strokeOpacity: 0.3 }),
      Plot.line(
        reference.ends.map((end, side) => [2 * side - 1, end]),
        referenceStyle,
      ),
      COMPARED.map((method, index) => {
        const own = rows.filter((row) => row.method === method);
        const place = { fx: 'length_scales', x: 'rho', dx: 6 * (index - 1) };
        const { stroke } = METHOD_STYLES[method];
        return [
          Plot.line(own, { ...place, y, ...METHOD_STYLES[method] }),
          Plot.ruleX(own, { ...place, y1, y2, stroke, strokeWidth: 1.5 }),
          Plot.dot(own, { ...place, y, fill: stroke, r: 3.5 }),
        ];
      }),
      legendMark(Plot, [
        ...COMPARED.map((name) => ({ name, ...METHOD_STYLES[name] })),
        { name: reference.name, ...referenceStyle },
      ]),
    ],
  });
}

export function regretRatioFigure(rows: RhoRow[]): Promise<string> {
  const label = 'regret as a share of independent’s, 95% interval';
  const ticks = [0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50];
  const columns: [Column, Column, Column] = ['regret_ratio', 'regret_ratio_lower', 'regret_ratio_upper'];
  const ends = rows.flatMap((row) => [row.regret_ratio_lower, row.regret_ratio_upper]);
  const shown = ticks.filter(
    (_, at) => !(ticks[at + 1] <= Math.min(...ends) || ticks[at - 1] >= Math.max(...ends)),
  );
  return intervals(
    rows,
    columns,
    { label, ...logScale(shown, String) },
    { name: 'independent', ends: [1, 1] },
  );
}

export function recoveryFigure(rows: RhoRow[]): Promise<string> {
  const columns: [Column, Column, Column] = [
    'estimate',
    'estimate_lower_quartile',
    'estimate_upper_quartile',
  ];
  return intervals(
    rows,
    columns,
    { label: 'estimated ρ: median, quartiles', ticks: 5 },
    { name: 'the truth', ends: [-1, 1] },
  );
}
