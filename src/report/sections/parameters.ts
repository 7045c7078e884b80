import type { Plotter } from '../../support/svg.js';
import { legend } from '../charts/legend.js';
import { MapPainter } from '../charts/map.js';
import { columnsFor, sliceCharts, sliceScale } from '../charts/slice.js';
import type { Effects } from '../effects.js';
import type { Findings } from '../findings.js';
import { counted, titleOf } from '../../support/wording.js';
import { aside, bar, figure, grid, listed, markup, named, table, type Content } from '../markup.js';
import { NO_MODEL, type Section } from './section.js';

/** Past this many parameters, those with no influence share one row. */
const MOST_ROWS = 10;
/** A smaller share would be rounded to 0%. */
const LEAST_SHARE = 0.005;

function heldText({ problem }: Findings, { anchor }: Effects): string {
  const run = anchor.status === 'feasible' ? 'the best run' : `run ${anchor.number}`;
  return problem.space.hasEqualities ? `as near to ${run} as the rules allow` : `as in ${run}`;
}

function influenceTable({ problem }: Findings, { outputs, influences }: Effects): Content {
  if (influences.length < 2) return false;
  const nameOf = (index: number): Content => named(problem.parameters[index].name);
  const sentences = outputs.map((output, position) => {
    const ranked = influences.toSorted((a, b) => b.shares[position] - a.shares[position]);
    const leading = ranked
      .slice(0, 3)
      .filter(({ shares }) => shares[position] > ranked[0].shares[position] / 3);
    const share = leading.reduce((total, { shares }) => total + shares[position], 0);
    if (share === 0) return false;
    const verb = leading.length === 1 ? 'has' : 'have';
    return markup`${listed(leading.map(({ index }) => nameOf(index)))} ${verb} the most influence on ${named(output.name)}.<br>`;
  });
  const shown = influences.filter(
    ({ shares }) => influences.length <= MOST_ROWS || Math.max(...shares) >= LEAST_SHARE,
  );
  const rows = shown.map(({ index, shares }) => [
    nameOf(index),
    ...shares.map((share) => markup`${bar(share)}${share < LEAST_SHARE ? '<1' : Math.round(100 * share)}%`),
  ]);
  if (shown.length < influences.length)
    rows.push([`${influences.length - shown.length} more`, ...outputs.map(() => 'each <1%')]);
  return [
    markup`<p>${sentences}</p>`,
    table(
      'Influence of each parameter',
      ['Parameter', ...outputs.map(({ name }) => markup`Influence on ${named(name)}`)],
      rows,
      'prose',
    ),
    aside(
      "Influence is a parameter's share of the variation that the model predicts over the whole of the bounds, alone or together with others.",
    ),
  ];
}

function slices(findings: Findings, effects: Effects, plotter: Plotter): Content {
  const { problem, outputs } = findings;
  const scales = effects.outputs.map((output) => sliceScale(effects, output));
  const drawings = effects.slices.map((slice) =>
    sliceCharts(plotter, effects, slice, scales, problem.constraints.length > 0),
  );
  const hasMany = problem.parameters.length > 1;
  const isCut = effects.slices.some(
    ({ sweep: { parameter, coordinates } }) =>
      parameter.kind === 'choice' && coordinates.length < parameter.choices.length,
  );
  return [
    hasMany && markup`<h3>One parameter at a time</h3>`,
    markup`<p>${hasMany && `Each chart changes one parameter and keeps the others ${heldText(findings, effects)}. `}A steep line is a strong effect. Where the band is wide, the model is unsure.</p>`,
    legend(drawings),
    grid(
      columnsFor(drawings.length),
      drawings.map(({ chart }, index) => figure(named(effects.slices[index].sweep.parameter.name), chart)),
    ),
    effects.slices.length < problem.parameters.length &&
      aside(`Shown are the ${counted(effects.slices.length, 'parameter')} with the most influence.`),
    effects.outputs.length < outputs.length &&
      aside(
        'Outputs that never varied, or that are far from their limits, are left out here. The chance of meeting the limits counts them all.',
      ),
    isCut && aside('Of a long list of choices, the most used are shown.'),
  ];
}

function maps(findings: Findings, effects: Effects, plotter: Plotter): Content {
  const { problem, objective } = findings;
  const { surface, anchor } = effects;
  if (!surface) return false;
  const painter = new MapPainter(plotter, findings, surface, anchor);
  const panels = [];
  if (effects.outputs.includes(objective))
    panels.push({
      caption: markup`Predicted ${named(titleOf(objective))}: darker is better`,
      ...painter.objective(),
    });
  if (problem.constraints.length > 0)
    panels.push({ caption: 'Chance of meeting the limits', ...painter.chance() });
  const others = `The other parameters are kept ${heldText(findings, effects)}. The runs drawn on top had other values of those, so a run need not match the colour beneath it.`;
  return [
    markup`<h3>A map of ${named(surface.x.parameter.name)} and ${named(surface.y.parameter.name)}</h3>`,
    problem.parameters.length > 2 && markup`<p>These two matter most. ${others}</p>`,
    legend(panels),
    grid(
      'two',
      panels.map(({ caption, chart }) => figure(caption, chart)),
    ),
    (findings.model?.repeat?.pFeasible ?? 1) < 0.5 &&
      aside(
        'The best run met the limits, yet the map expects it to miss one: measurements scatter, and the runs near it did worse.',
      ),
  ];
}

export const parametersSection: Section = {
  id: 'parameters',
  label: 'Parameters',
  question: 'What does each parameter do?',
  answer(findings, plotter) {
    const { model } = findings;
    if (!model) return markup`<p>${NO_MODEL}</p>`;
    const { effects } = model;
    if (!effects?.slices.length)
      return markup`<p>No result has varied with the parameters so far, so there is no effect to show.</p>`;
    return [
      model.predictsPoorly &&
        markup`<p class="verdict fair">These are the model's predictions, and <a href="#trust">it is not reliable yet</a>. Read them as hints.</p>`,
      influenceTable(findings, effects),
      slices(findings, effects, plotter),
      maps(findings, effects, plotter),
    ];
  },
};
