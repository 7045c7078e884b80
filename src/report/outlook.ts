/** Whether more runs are likely to pay. */
import type { Prediction } from '../api/types.js';
import { isDoubtful, RUNS_TO_JUDGE } from './accuracy.js';
import type { Findings, ModelFindings } from './findings.js';
import { counted } from '../support/wording.js';
import { chance, number, percent, withUnit } from './format.js';
import { markup, named, type Content, type Verdict } from './markup.js';
import { measuring, recordRuns, type Run } from './runs.js';

/** As shares of the objective's scale: a gain that is worth a run, and the least that may be. */
const CLEAR_GAIN = 0.01;
const SLIGHT_GAIN = 0.001;
/** With fewer runs than this for each parameter, a model that expects nothing may just have seen nothing. */
const RUNS_PER_PARAMETER = 5;

function gainVerdict(findings: Findings, model: ModelFindings, best: Run, next: Prediction): Verdict {
  const { problem, runs, objective } = findings;
  const valueOf = (run: Run): number => run.outputs[objective.column];
  const gain = next.expectedGain ?? 0;
  // A percentage of the best value means something only if the objective stays on one side of 0.
  const size = objective.sorted[0] * objective.sorted.at(-1)! > 0 ? Math.abs(valueOf(best)) : Infinity;
  const scale = Math.min(size, objective.spread);
  const amount: Content =
    gain < 1e-6 * scale
      ? 'next to nothing'
      : `about ${withUnit(number(gain, 2), objective.unit)}${size < Infinity ? `, or ${percent(gain / size)}` : ''}`;
  const expectation = markup`On average, the model expects the next run to improve ${named(objective.name)} by ${amount}${model.forecaster.fitOf(objective)?.noisy && ', over what the best settings so far give when repeated'}.`;
  const verdict = (tone: Verdict['tone'], headline: string, more: Content = ''): Verdict => ({
    tone,
    headline,
    detail: markup`${expectation} ${more}`,
  });

  const finished = measuring(runs);
  const lately = finished.at(-Math.min(finished.length, Math.max(3, problem.space.dimension)))!;
  const before = recordRuns(problem, runs).findLast((run) => run.number < lately.number);
  if (gain >= CLEAR_GAIN * scale) return verdict('good', 'It is worth going on.');
  if (model.accuracy.some(isDoubtful)) {
    return verdict(
      'fair',
      'It is too early to stop.',
      'But it does not yet predict well, so it may be missing better settings.',
    );
  }
  if (finished.length < Math.max(RUNS_TO_JUDGE, RUNS_PER_PARAMETER * problem.space.dimension)) {
    return verdict(
      'fair',
      'It is too early to stop.',
      `But ${counted(finished.length, 'run')} leave most settings unseen.`,
    );
  }
  if (findings.isStudy && (!before || Math.abs(valueOf(before) - valueOf(best)) >= CLEAR_GAIN * scale)) {
    return verdict(
      'fair',
      'A few more runs are worth trying.',
      'That is little, but the last few runs still brought a clear gain.',
    );
  }
  if (gain >= SLIGHT_GAIN * scale)
    return verdict('fair', 'Go on only if small gains matter.', 'Weigh that against the cost of a run.');
  return verdict(
    'plain',
    'More runs are unlikely to help much.',
    'That holds within these bounds and limits, and a model cannot rule out a narrow optimum far from every run.',
  );
}

export function outlookOf(findings: Findings): Verdict {
  const { runs, best, model, suggestions, objective, problem } = findings;
  const next = suggestions[0]?.prediction;
  const failed = runs.filter(({ state }) => state === 'failed').length;
  if (suggestions.length === 0) {
    return {
      tone: 'plain',
      headline: 'Every setting has been tried.',
      detail: 'To go on, widen the bounds or refine a step.',
    };
  }
  if (failed > 1 && measuring(runs).length === 0) {
    return {
      tone: 'bad',
      headline: 'Find out why the runs fail before going on.',
      detail: markup`The reasons are under <a href="#runs">All runs</a>.`,
    };
  }
  if (!model || !next) {
    return {
      tone: 'good',
      headline: 'The search is only starting.',
      detail: 'There are too few results for a model, so the next runs are spread evenly over the ranges.',
    };
  }
  if (!best && objective.sorted.length === 0) {
    return {
      tone: 'fair',
      headline: markup`No run has measured ${named(objective.name)} yet.`,
      detail: 'Measure it in the next runs.',
    };
  }
  if (!best) {
    const odds =
      problem.constraints.length > 0 &&
      `The next run's chance of meeting the limits is ${chance(next.pFeasible)}.`;
    return next.pFeasible >= 0.01
      ? { tone: 'good', headline: 'It is worth going on, to find a feasible run.', detail: odds }
      : {
          tone: 'bad',
          headline: 'The limits may be out of reach.',
          detail: `${odds} Before spending more runs, check the limits and their units, or widen the bounds.`,
        };
  }
  if (objective.sorted.length === 1) {
    return {
      tone: 'fair',
      headline: markup`Only one run has measured ${named(objective.name)}.`,
      detail: 'Measure it in the next runs.',
    };
  }
  if (!(objective.spread > 0)) {
    return {
      tone: 'fair',
      headline: markup`Every run so far gave the same ${named(objective.name)}.`,
      detail: 'Check that it responds to the parameters. The next runs look elsewhere.',
    };
  }
  return gainVerdict(findings, model, best, next);
}
