/** From a survey of a table to a draft of its problem, as data: each guess with its reason. */
import type { ChoiceSpec, ConstraintSpec, RangeSpec } from '../../problem/types.js';
import { CorboError } from '../../support/errors.js';
import { quote } from '../cells.js';
import { countLevels, hasNumbers, listed, type Column, type Reasons, type Survey } from './columns.js';
import { findDecided } from './decided.js';
import { gatherClues } from './evidence.js';
import { gapsIn, reasonToLeave } from './labels.js';
import { doubtAboutCells } from './mistakes.js';
import { guessObjective, type Objective } from './objective.js';
import { findRelations, type Relations } from './relations.js';
import { assignRoles } from './roles.js';
import { exampleLimit, mixtureRules, parameterSpec, possibleRange, totalRules, type Rule } from './specs.js';
import { resolveWishes, type Goal, type Wishes } from './wishes.js';

/** A column's place in a draft. It has no reason if the user chose it. */
export interface Guess {
  column: Column;
  reason?: string;
  /** What speaks against it. */
  doubt?: string;
}

export interface Draft {
  kind: 'draft';
  survey: Survey;
  parameters: (Guess & { spec: RangeSpec | ChoiceSpec })[];
  objective: Guess & { goal: Goal };
  constraints: (Guess & { spec: ConstraintSpec })[];
  /** Results with no limit yet, each with an example of one. */
  otherResults: (Guess & { spec: ConstraintSpec })[];
  ranges: (Guess & { range: [number, number] })[];
  rules: Rule[];
  leftOut: Guess[];
}

/** The table does not tell what to improve, or which way. The answer is a wish: `minimize` or `maximize`. */
export interface Question {
  kind: 'question';
  /** The columns that seem to be results, the likeliest objective first. */
  results: Column[];
}

/** A setting with no value in some runs, or just one in all, gives no parameter. */
function flawAsParameter(column: Column, runs: number): string | undefined {
  const gaps = gapsIn(column, runs);
  if (gaps) return `${gaps}, and a parameter needs a value in every run`;
  return countLevels(column) < 2 ? 'it never varies' : undefined;
}

function refuseUnreadable(survey: Survey, outputs: Column[], settings: Column[], { sums }: Relations): void {
  const slip = [...settings.filter(hasNumbers), ...outputs].find((column) => column.slip)?.slip;
  if (slip) throw new CorboError('data', `${slip.message} --ignore leaves a column out.`);
  const mixture = sums.find(
    ({ parts }) =>
      parts.some((part) => settings.includes(part)) && parts.some((part) => gapsIn(part, survey.runs)),
  );
  if (!mixture) return;
  throw new CorboError(
    'data',
    `${survey.name}: ${listed(mixture.parts)} add up to ${mixture.total} if their empty cells mean 0. ` +
      'Write 0 in those cells, since a parameter needs a value in every run.',
  );
}

/** Why some settings cannot be chosen freely, and which may not be. */
function tiesAmong(settings: Column[], runs: number): { reasons: Reasons; doubts: Reasons } {
  const reasons: Reasons = new Map();
  const free = (): Column[] => settings.filter((column) => !reasons.has(column));
  for (const column of settings) {
    const flaw = flawAsParameter(column, runs);
    if (flaw) reasons.set(column, flaw);
  }
  if (free().length === 0) return { reasons, doubts: new Map() };
  const parts = findRelations(free(), []).sums.flatMap((sum) => sum.parts);
  const decided = findDecided(free(), parts);
  for (const [column, reason] of decided.reasons) reasons.set(column, reason);
  for (const [column, { reason }] of findRelations(free(), []).formulas) reasons.set(column, reason);
  return { reasons, doubts: decided.doubts };
}

/** Guesses what `wishes` leave open. A table that cannot give a problem is refused with the cause. */
export function draftProblem(survey: Survey, wishes: Wishes = {}): Draft | Question {
  const refuse = (cause: string): never => {
    throw new CorboError('data', `${survey.name}${cause}`);
  };
  const { runs } = survey;
  if (runs < 2) {
    refuse(
      ' has fewer than 2 runs, so it shows no bounds. Add a row of lowest and a row of highest settings.',
    );
  }
  const given = resolveWishes(survey, wishes);
  const limited = [...given.limits.keys()];
  const named = given.objective ? [given.objective.column, ...limited] : limited;
  const leftOut: Reasons = new Map();
  for (const column of survey.columns.filter((one) => ![...named, ...given.parameters].includes(one))) {
    const reason = given.ignored.includes(column) ? 'ignored, as asked' : reasonToLeave(column, survey);
    if (reason) leftOut.set(column, reason);
  }
  const columns = survey.columns.filter((column) => !leftOut.has(column));
  const relations = findRelations(columns, named);
  const clues = gatherClues(columns, relations);

  const open = columns.filter((column) => !named.includes(column) && !given.parameters.includes(column));
  const objective: Objective =
    given.objective ??
    guessObjective(open, clues, relations) ??
    refuse(' has no column of numbers that vary. Name the result with --minimize or --maximize.');
  const outputs = [...new Set([objective.column, ...limited])];
  const roles = assignRoles(columns, outputs, clues);
  const isChosen = given.parameters.length > 0;
  const settings = isChosen ? given.parameters : [...roles.settings.keys()];
  const results = [...roles.results.keys()].filter((column) => !settings.includes(column));
  const { goal } = objective;
  if (!goal && settings.length > 0) {
    if (objective.column.texts) refuseUnreadable(survey, outputs, [], relations);
    return { kind: 'question', results: [objective.column, ...results.filter(hasNumbers)] };
  }

  refuseUnreadable(survey, outputs, settings, relations);
  for (const column of given.parameters) {
    const flaw = flawAsParameter(column, runs);
    if (flaw) refuse(`: ${quote(column.name)} cannot be drafted as a parameter: ${flaw}.`);
  }
  const ties = tiesAmong(isChosen ? [] : settings, runs);
  const parameters = settings.filter((column) => !ties.reasons.has(column));
  if (!goal || parameters.length === 0) {
    return refuse(
      ' has no column to draft a parameter from. One needs a value in every run, and two that differ. ' +
        '--parameter names one.',
    );
  }
  const otherResults = results.filter((column) => column.numbers || column.isVerdict);
  const whyLeftOut = (column: Column): string =>
    leftOut.get(column) ??
    ties.reasons.get(column) ??
    (roles.settings.has(column) ? 'it is not among the parameters that you named' : undefined) ??
    'it is text, and stands with the results';
  const sumOf = (column: Column): Relations['sums'][number] | undefined =>
    relations.sums.find(({ parts }) => parts.some((part) => part === column));
  return {
    kind: 'draft',
    survey,
    parameters: parameters.map((column) => ({
      column,
      spec: parameterSpec(column, sumOf(column)),
      reason: isChosen ? undefined : roles.settings.get(column),
      doubt:
        [!isChosen && (ties.doubts.get(column) ?? roles.doubts.get(column)), doubtAboutCells(column)]
          .filter(Boolean)
          .join('; ') || undefined,
    })),
    objective: { ...objective, goal },
    constraints: [...given.limits].map(([column, spec]) => ({ column, spec })),
    otherResults: otherResults.map((column) => ({
      column,
      spec: exampleLimit(column),
      reason: roles.results.get(column),
      doubt: isChosen ? undefined : roles.doubts.get(column),
    })),
    ranges: outputs.flatMap((column) => {
      const found = possibleRange(column);
      const { min = -Infinity, max = Infinity } = given.limits.get(column) ?? {};
      // A limit beyond the range shows that the guess is wrong.
      return found && min <= found.range[1] && max >= found.range[0] ? [{ column, ...found }] : [];
    }),
    rules: [...mixtureRules(relations.sums, parameters, runs), ...totalRules(relations, parameters)],
    leftOut: survey.columns
      .filter((column) => ![...parameters, ...outputs, ...otherResults].includes(column))
      .map((column) => ({ column, reason: whyLeftOut(column) })),
  };
}
