import { bestObservation, type ParsedProblem } from '../problem/problem.js';
import type { Observation } from '../problem/types.js';
import type { Settings } from '../search/options.js';
import { suggest } from '../api/suggest.js';
import type { Prediction, Suggestion, Suspect } from '../api/types.js';
import { accuracyOf, predictsPoorly, type Accuracy } from './accuracy.js';
import { effectsOf, type Effects } from './effects.js';
import { Forecaster } from './forecast.js';
import { nearestMiss, outputsOf, type Output } from './outputs.js';
import { typeable } from './plans.js';
import { measuring, runsOf, type Run, type UnusedRun } from './runs.js';

export interface ReportRequest {
  /** The name of the study's file, or of the table. */
  readonly source: string;
  readonly isStudy: boolean;
  readonly problem: ParsedProblem;
  readonly observations: Observation[];
  /** By run: why it failed. */
  readonly reasons: readonly (string | undefined)[];
  /** The runs that are not among the observations. Those take the numbers that these leave. */
  readonly unused?: readonly UnusedRun[];
  /** A run's file and line, if it comes from a table. */
  readonly place?: (run: number) => string;
  readonly settings: Settings;
  /** How many next runs to suggest. */
  readonly count: number;
  readonly onProgress?: (stage: string, fraction: number) => void;
}

export interface ModelFindings {
  readonly forecaster: Forecaster;
  readonly recommendation?: Prediction;
  /** What the model expects if the best run is made again. Absent when no output is noisy. */
  readonly repeat?: Prediction;
  readonly accuracy: readonly Accuracy[];
  readonly predictsPoorly: boolean;
  /** Absent when no output varies. */
  readonly effects?: Effects;
}

/** All that a report says, before it is put in words and charts. */
export interface Findings extends ReportRequest {
  readonly runs: readonly Run[];
  readonly objective: Output;
  /** The objective and the constraints. */
  readonly outputs: readonly Output[];
  readonly best?: Run;
  /** The best run, or with none the one nearest to the limits. */
  readonly leader?: Run;
  readonly suggestions: readonly Suggestion[];
  /** The most that a next run is expected to gain. Absent while there is no run to beat. */
  readonly gain?: number;
  readonly suspects: readonly Suspect[];
  /** Absent while there are too few runs. */
  readonly model?: ModelFindings;
}

export async function gatherFindings(request: ReportRequest): Promise<Findings> {
  const { problem, observations, settings, count, onProgress } = request;
  const runs = runsOf(problem, observations, request.reasons, request.unused);
  const outputs = outputsOf(problem, runs);
  const objective = outputs.find(({ isObjective }) => isObjective)!;
  const best: Run | undefined = runs[bestObservation(problem, observations)];
  const leader = best ?? nearestMiss(runs, outputs);
  const { suggestions: exact, model, gain } = suggest(problem, observations, settings, count, onProgress);
  const forecaster = model && new Forecaster(model, problem.space);
  const suggestions = await Promise.all(exact.map((each) => typeable(problem.space, each, forecaster)));
  const suspects = model?.suspects() ?? [];
  const findings = { ...request, runs, objective, outputs, best, leader, suggestions, gain, suspects };
  if (!model || !forecaster) return findings;

  const optimum = model.recommend();
  const plan = optimum && { parameters: optimum.parameters, measure: problem.outputs, prediction: optimum };
  const recommendation = plan && {
    ...optimum,
    parameters: (await typeable(problem.space, plan, forecaster)).parameters,
  };
  const isNoisy = outputs.some((output) => forecaster.fitOf(output)?.noisy);
  const repeat = best && isNoisy ? forecaster.predict(best.point) : undefined;
  const errors = model.leaveOneOut();
  const trust = { accuracy: accuracyOf(outputs, errors), predictsPoorly: predictsPoorly(problem, errors) };
  const anchor = leader ?? measuring(runs).at(-1);
  const effects = anchor && (await effectsOf(problem, forecaster, outputs, anchor, runs));
  return { ...findings, model: { forecaster, recommendation, repeat, ...trust, effects } };
}
