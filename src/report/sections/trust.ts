import type { Suspect } from '../../api/types.js';
import { RUNS_TO_JUDGE, type Accuracy, type Grade } from '../accuracy.js';
import { accuracyChart } from '../charts/accuracy.js';
import { legend } from '../charts/legend.js';
import type { Findings } from '../findings.js';
import { number, withUnit } from '../format.js';
import { movedLimitNotes } from '../moved-limits.js';
import { counted } from '../../support/wording.js';
import {
  aside,
  figure,
  grid,
  listed,
  markup,
  named,
  verdictBox,
  type Content,
  type Verdict,
} from '../markup.js';
import { NO_MODEL, type Section } from './section.js';

const GRADE_WORDS: Partial<Record<Grade, Content>> = {
  good: markup`<b class="good">predicted well</b>`,
  rough: markup`<b class="fair">predicted roughly</b>`,
  poor: markup`<b class="bad">predicted poorly</b>`,
};

function runsNamed({ runs }: Findings, suspects: readonly Suspect[]): Content {
  const numbers = [...new Set(suspects.map(({ run }) => runs[run].number))];
  return [numbers.length === 1 ? 'run ' : 'runs ', listed(numbers)];
}

export function trustVerdict(findings: Findings): Verdict {
  const { model, suspects } = findings;
  if (!model) return { tone: 'plain', headline: 'There is no model yet.' };
  const namesOf = (test: (accuracy: Accuracy) => boolean): Content | undefined => {
    const names = model.accuracy.filter(test).map(({ output }) => named(output.name));
    return names.length > 0 ? listed(names) : undefined;
  };
  const [good, rough, poor, untested] = (['good', 'rough', 'poor', 'untested'] as const).map((grade) =>
    namesOf((each) => each.grade === grade),
  );
  const unmeasured = namesOf(({ output }) => output.sorted.length === 0);
  const tooSure = namesOf(({ isTooSure }) => isTooSure);
  const { runs } = model.forecaster.summary;
  const believed = suspects.filter(({ isLeftOut }) => !isLeftOut);
  if (believed.length > 0) {
    return {
      tone: poor ? 'bad' : 'fair',
      headline: markup`Warning: ${runsNamed(findings, believed)} may mislead the model.`,
      detail: markup`${poor && markup`It predicts ${poor} poorly. `}Look at the <a href="#doubts">values to check</a> before you rely on it.`,
    };
  }
  if (poor) {
    const detail =
      'Treat its predictions and charts as rough guesses. The measured results stand, and the suggested runs are still a sound way to learn more. If this persists, look for noise, a wrong entry, or a factor that is not among the parameters.';
    return { tone: 'bad', headline: markup`Warning: the model predicts ${poor} poorly.`, detail };
  }
  if (unmeasured)
    return {
      tone: 'bad',
      headline: markup`Warning: no run has measured ${unmeasured}.`,
      detail: 'The model can say nothing about what was never measured.',
    };
  if (untested)
    return {
      tone: 'bad',
      headline: markup`Warning: only one run has measured ${untested}.`,
      detail: 'One value does not show how an output varies, so do not rely on its predictions or chances.',
    };
  if (tooSure)
    return {
      tone: 'fair',
      headline: markup`Warning: the model is too sure of ${tooSure}.`,
      detail: 'Its ranges miss too many runs, so allow a wider margin than it shows.',
    };
  if (!good && !rough)
    return { tone: 'plain', headline: 'No result has varied, so the model has had nothing to learn.' };
  if (runs < RUNS_TO_JUDGE)
    return {
      tone: 'fair',
      headline: 'It is too early to trust the model.',
      detail: `It fits so far, but with ${counted(runs, 'run')} that may be luck.`,
    };
  if (rough)
    return {
      tone: 'fair',
      headline: markup`The model predicts ${rough} only roughly.`,
      detail: 'Rely on its trends more than on its numbers.',
    };
  return {
    tone: 'good',
    headline: markup`The model predicts ${good} well.`,
    detail: 'It is most reliable near the runs made so far.',
  };
}

export const trustSection: Section = {
  id: 'trust',
  label: 'Trust',
  question: 'Can I trust the model?',
  answer(findings, plotter) {
    const { model, problem, runs, suspects } = findings;
    if (!model) return markup`<p>${NO_MODEL}</p>`;
    const tested = model.accuracy.filter(({ grade }) => GRADE_WORDS[grade]);
    const drawings = tested.map(({ output, errors }) => accuracyChart(plotter, output, errors!, runs));
    const figures = tested.map((each, index) =>
      figure(
        markup`${named(each.output.name)}: ${GRADE_WORDS[each.grade]}`,
        drawings[index].chart,
        markup`<p>${each.output.display.accuracy(each.errors!)}</p>`,
      ),
    );
    const remarks = model.accuracy.map(({ output, grade }) => {
      const leftOut = suspects.filter((each) => each.output === output.name && each.isLeftOut);
      const noise = model.forecaster.fitOf(output)?.noise;
      return [
        noise !== undefined &&
          aside(
            markup`Measurements of ${named(output.name)} scatter about the true value by ${withUnit(number(noise, 2), output.unit)} (one standard deviation).`,
          ),
        grade === 'constant' &&
          aside(markup`${named(output.name)} was the same in every run, so the model takes it as fixed.`),
        leftOut.length > 0 &&
          aside(
            markup`The model was fitted without the ${named(output.name)} of ${runsNamed(findings, leftOut)}: see the <a href="#doubts">values to check</a>.`,
          ),
      ];
    });
    return [
      verdictBox(trustVerdict(findings)),
      tested.length > 0 && [
        markup`<p>As a test, each run is left out in turn and predicted from the others (leave-one-out). The nearer the points are to the diagonal, the better the model.</p>`,
        legend(drawings),
        grid('two', figures),
      ],
      remarks,
      movedLimitNotes(problem, model.forecaster.summary.outputs).map((note) => aside(note)),
    ];
  },
};
