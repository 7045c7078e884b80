/**
 * Draws the paper's Proposition 1 beside the exact expected constrained improvement.
 *
 *   npx tsx scripts/cure/proposition1-figure.ts > docs/figures/proposition1.svg
 */
import '../../src/node/install.js';
import { logProposition1 } from '../../src/acquisition/eci/proposition1.js';
import { makeConstants } from '../../src/acquisition/eci/truncation.js';
import { FIGURE_FRAME, legendMark, METHOD_STYLES } from '../../src/cure/study/figures.js';
import { logEci } from '../../src/api/log-eci.js';
import { loadPlotter } from '../../src/support/svg.js';
import { constant, read, selectBackend } from '../../src/tensor/index.js';

const PANELS = [
  { a: 0, b: -3, title: 'surely feasible' },
  { a: 0, b: 0, title: 'on the limit' },
  { a: 2, b: 1, title: 'better, but doubtful' },
];

function proposition1(a: number, b: number, rho: number): number {
  const backend = selectBackend({ backend: 'wasm', threads: 1, flops: 0 });
  return backend.run(() =>
    Math.exp(read(logProposition1(constant([a]), constant([b]), constant([rho]), makeConstants()))[0]),
  );
}

async function main(): Promise<void> {
  const rows = PANELS.flatMap(({ a, b, title }) =>
    Array.from({ length: 100 }, (_, index) => {
      const rho = -0.99 + 0.02 * index;
      const panel = `${title}: a = ${a}, b = ${b}`.replace('-', '−');
      return { panel, rho, exact: Math.exp(logEci(a, b, rho)), paper: proposition1(a, b, rho) };
    }),
  );
  const { Plot, svg } = await loadPlotter();
  const lines = [
    { name: 'exact', y: 'exact', style: { ...METHOD_STYLES.exact, strokeDasharray: undefined } },
    { name: 'Proposition 1', y: 'paper', style: METHOD_STYLES.paper },
  ];
  console.log(
    svg({
      ...FIGURE_FRAME,
      height: 340,
      fx: { label: null, domain: [...new Set(rows.map(({ panel }) => panel))], padding: 0.12 },
      x: { label: 'ρ', labelAnchor: 'center', labelArrow: 'none', domain: [-1, 1], ticks: 5 },
      y: {
        label: 'ECI, in units of the objective’s sd',
        labelAnchor: 'center',
        labelArrow: 'none',
        grid: true,
        zero: true,
        insetTop: 8,
      },
      marks: [
        Plot.frame({ strokeOpacity: 0.3 }),
        lines.map(({ y, style }) => Plot.line(rows, { fx: 'panel', x: 'rho', y, ...style })),
        legendMark(
          Plot,
          lines.map(({ name, style }) => ({ name, ...style })),
        ),
      ],
    }),
  );
}

void main();
