/** Whether more runs are likely to pay. */
import type { Findings, ModelFindings } from './findings.js';
import { chance, number, percent, withUnit } from './format.js';
import { judgeGain, LEAST_CHANCE } from './gain.js';
import { markup, named, type Verdict } from './markup.js';
import { measuring } from './runs.js';

function gainVerdict(findings: Findings, model: ModelFindings, gain: number): Verdict {
  const { objective, isStudy } = findings;
  const { tone, headline, reason, isNegligible, share } = judgeGain({
    ...findings,
    gain,
    isInOrder: isStudy,
    predictsPoorly: model.predictsPoorly,
  });
  const amount = isNegligible
    ? 'next to nothing'
    : `about ${withUnit(number(gain, 2), objective.unit)}${share === undefined ? '' : `, or ${percent(share)}`}`;
  const detail = markup`On average, the model expects the next run to improve ${named(objective.name)} by ${amount}${model.forecaster.fitOf(objective)?.noisy && ', over what the best settings so far give when repeated'}. ${reason}`;
  return { tone, headline, detail };
}

export function outlookOf(findings: Findings): Verdict {
  const { runs, best, model, suggestions, objective, outputs, problem, gain } = findings;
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
  const unmeasured = outputs.find(({ sorted }) => sorted.length === 0);
  if (unmeasured) {
    return {
      tone: 'fair',
      headline: markup`No run has measured ${named(unmeasured.name)} yet.`,
      detail: 'Measure it in the next runs.',
    };
  }
  if (!best) {
    const odds =
      problem.constraints.length > 0 &&
      `The next run's chance of meeting the limits is ${chance(next.pFeasible)}.`;
    return next.pFeasible >= LEAST_CHANCE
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
  if (gain !== undefined) return gainVerdict(findings, model, gain);
  return {
    tone: 'good',
    headline: 'It is worth going on.',
    detail: 'No run that the model can rely on lies within the bounds, so there is none to beat yet.',
  };
}
