import { legend } from '../charts/legend.js';
import { progressChart } from '../charts/progress.js';
import type { Findings } from '../findings.js';
import { counted } from '../format.js';
import { aside, figure, grid, markup, named, type Content } from '../markup.js';
import { measurement, measuring, recordRuns, type Run } from '../runs.js';
import type { Section } from './section.js';

const MOST_CONSTRAINTS = 6;

function story({ runs, outputs: [objective], problem }: Findings, records: readonly Run[]): Content {
  const finished = measuring(runs);
  if (records.length === 0) return `After ${counted(finished.length, 'finished run')}, none is feasible.`;
  const [first, best] = [records[0], records.at(-1)!];
  const valueOf = (run: Run): string => measurement(objective, run.outputs[0]);
  const later = finished.filter((run) => run.number > best.number).length;
  const kind = problem.constraints.length + problem.rules.length > 0 ? 'feasible run' : 'result';
  return [
    markup`The first ${kind} was run ${first.number}, with ${named(objective.name)} = ${valueOf(first)}. `,
    first !== best &&
      `That was improved on ${counted(records.length - 1, 'time')}, reaching ${valueOf(best)} in run ${best.number}. `,
    later > 0 && `The ${later === 1 ? 'run' : counted(later, 'run')} since then brought no improvement.`,
  ];
}

export const progressSection: Section = {
  id: 'progress',
  label: 'Progress',
  question: 'How did the search progress?',
  answer(findings, plotter) {
    const { runs, outputs, problem, isStudy } = findings;
    if (measuring(runs).length === 0) return markup`<p>No run has a result yet.</p>`;
    const [objective, ...constraints] = outputs;
    const records = recordRuns(problem, runs);
    const panels = [];
    if (objective.sorted.length > 0) {
      const caption = `Every run (${problem.objective.sign > 0 ? 'lower' : 'higher'} is better)`;
      panels.push({ caption, ...progressChart(plotter, findings, objective, runs, records) });
    }
    if (records.length > 1) {
      panels.push({
        caption: 'Close-up: each new best',
        ...progressChart(plotter, findings, objective, records, records),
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
      markup`<p>${story(findings, records)}</p>`,
      legend(panels),
      grid(
        'two',
        panels.map(({ caption, chart }) => figure(caption, chart)),
      ),
      !isStudy && aside("Runs are numbered in the order of the table's rows."),
    ];
  },
};
