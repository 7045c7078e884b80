import type { BenchProblem } from '../problems.js';
import type { Results } from './curve.js';

const PANEL = { width: 300, height: 230 };
const LEGEND = { height: 36, spacing: 150 };
const MOST_COLUMNS = 4;
/** Okabe and Ito's colours, which the colour-blind can tell apart. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#000000', '#e69f00'];

function medianCurve(results: Results, side: string, problem: BenchProblem) {
  if (!results.has(side, problem)) return [];
  return [problem.initial, ...results.costs(side, problem).filter((cost) => cost > problem.initial)]
    .map((cost) => ({ side, cost, regret: results.regret(side, problem, cost) }))
    .filter(({ regret }) => Number.isFinite(regret));
}

/** An SVG of median regret against cost, with a panel for each problem. */
export async function plotRegret(
  results: Results,
  sides: readonly string[],
  problems: readonly BenchProblem[],
  costLabel: string,
): Promise<string> {
  const [Plot, { parseHTML }] = await Promise.all([import('@observablehq/plot'), import('linkedom')]);
  const { document } = parseHTML('<html></html>');
  const columns = Math.min(MOST_COLUMNS, problems.length);

  const panels = problems.map((problem, index) => {
    const points = sides.flatMap((side) => medianCurve(results, side, problem));
    const panel = Plot.plot({
      document,
      ...PANEL,
      marginTop: 28,
      marginLeft: 48,
      marginBottom: 36,
      x: { domain: [problem.initial, problem.budget], label: costLabel, ticks: 5 },
      y: { type: 'log', nice: true, grid: true, ticks: 4, tickFormat: '.0e', label: 'median regret' },
      color: { domain: sides, range: COLOURS },
      marks: [
        Plot.line(points, { x: 'cost', y: 'regret', stroke: 'side', curve: 'step-after' }),
        Plot.text([problem.name], { frameAnchor: 'top', dy: -22, fontSize: 13, fontWeight: 'bold' }),
      ],
    });
    const [left, top] = [
      (index % columns) * PANEL.width,
      LEGEND.height + Math.floor(index / columns) * PANEL.height,
    ];
    return `<g transform="translate(${left} ${top})">${panel.outerHTML}</g>`;
  });

  const legend = sides.map(
    (side, index) =>
      `<g transform="translate(${12 + index * LEGEND.spacing} 16)" font-family="system-ui, sans-serif" font-size="12">` +
      `<path d="M0 0h20" stroke="${COLOURS[index]}" stroke-width="2"/><text x="25" y="4">${side}</text></g>`,
  );
  const width = Math.max(columns * PANEL.width, sides.length * LEGEND.spacing);
  const height = LEGEND.height + Math.ceil(problems.length / columns) * PANEL.height;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" color="black">`,
    `<title>Median regret against ${costLabel}</title>`,
    '<rect width="100%" height="100%" fill="white"/>',
    ...legend,
    ...panels,
    '</svg>',
  ].join('\n');
}
