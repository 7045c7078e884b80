import { legend } from '../charts/legend.js';
import { progressChart } from '../charts/progress.js';
import type { Findings } from '../findings.js';
import { counted } from '../../support/wording.js';
import { aside, figure, grid, markup, named, type Content } from '../markup.js';
import { measurement, type Output } from '../outputs.js';
import { measuring, recordRuns, type Run } from '../runs.js';
import { suspectsIn } from './doubts.js';
import type { Section } from './section.js';

const MOST_CONSTRAINTS = 6;

/** The share of the whole gain that was still to come after a record. */
function gainLeft({ column }: Output, run: Run, records: readonly Run[]): number {
  const [first, best] = [records[0].outputs[column], records.at(-1)!.outputs[column]];
  return (run.outputs[column] - best) / (first - best);
}

function progressText(findings: Findings, records: readonly Run[]): Content {
  const { runs, objective, problem } = findings;
  const finished = measuring(runs);
  if (records.length === 0) return `After ${counted(finished.length, 'finished run')}, none is feasible.`;
  const [first, best] = [records[0], records.at(-1)!];
  const valueOf = (run: Run): string =>
    measurement(objective, run) + (suspectsIn(findings, run).length > 0 ? ' (in doubt)' : '');
  const nearly = records.find((run) => gainLeft(objective, run, records) <= 0.01) ?? best;
  const later = finished.filter((run) => run.number > best.number).length;
  const kind = problem.constraints.length + problem.rules.length > 0 ? 'feasible run' : 'result';
  return [
    markup`The first ${kind} was run ${first.number}, with ${named(objective.name)}&nbsp;=&nbsp;${valueOf(first)}. `,
    first !== best &&
      `Run ${best.number} reached ${valueOf(best)}${records.length > 2 ? `, the last of ${records.length - 1} improvements` : ''}. `,
    nearly !== best && `All but 1% of that gain had come by run ${nearly.number}. `,
    later > 0 && `The ${later === 1 ? 'run' : counted(later, 'run')} since then brought no improvement.`,
  ];
}

export const progressSection: Section = {
  id: 'progress',
  label: 'Progress',
  question: 'How did the search progress?',
  answer(findings, plotter) {
    const { runs, objective, outputs, problem, isStudy } = findings;
    if (measuring(runs).length === 0) return markup`<p>No run has a result yet.</p>`;
    const constraints = outputs.filter(({ isObjective }) => !isObjective);
    const records = recordRuns(problem, runs);
    const panels = [];
    if (objective.sorted.length > 0) {
      const caption = `Every run (${problem.objective.sign > 0 ? 'lower' : 'higher'} is better)`;
      panels.push({ caption, ...progressChart(plotter, findings, objective, runs, records) });
    }
    if (records.length > 3) {
      // The first gains are large, and would hide whether the last ones still matter.
      const late = records.filter(
        (run, index) => gainLeft(objective, run, records) < 1 / 5 || index >= records.length - 3,
      );
      panels.push({
        caption: 'Close-up: the latest improvements',
        ...progressChart(plotter, findings, objective, late, late),
      });
    } else {
      for (const output of constraints.filter(({ sorted }) => sorted.length > 0).slice(0, MOST_CONSTRAINTS)) {
        panels.push({
          caption: markup`${named(output.name)} against its limit`,
          ...progressChart(plotter, findings, output, runs, []),
        });
      }
    }
    return [
      markup`<p>${progressText(findings, records)}</p>`,
      legend(panels),
      grid(
        'two',
        panels.map(({ caption, chart }) => figure(caption, chart)),
      ),
      !isStudy && aside("Runs are numbered in the order of the table's rows."),
    ];
  },
};
