/** What `corbo ask` plans, and what it says of the plan. */
import type { Model } from '../api/model.js';
import { askTrials, repeatTrial, type Answer } from '../study/asking.js';
import type { Ledger } from '../study/ledger.js';
import { modelOf } from '../study/modelling.js';
import { notesOnBest, pointOf } from '../study/standing.js';
import type { Store } from '../study/store.js';
import { counted, numbered } from '../support/wording.js';
import { futileNote, gainNote, stopNote } from './gain-notes.js';
import { note } from './print.js';
import { evidenceOf } from './study-outlook.js';
import { trialDoubts } from './trial-doubts.js';
import type { AskedTrial } from './trial-tables.js';

export interface Plan {
  trials: AskedTrial[];
  notes: string[];
}

export function planRepeats(store: Store, id: number, count: number): Plan {
  const trials = repeatTrial(store, id, count);
  const ledger = store.refresh();
  const isReachable = ledger.problem.space.isReachable(pointOf(ledger, trials[0]));
  const outside = `The settings of trial ${id} lie outside the problem's bounds, steps or rules.`;
  return { trials, notes: isReachable ? [] : [outside] };
}

function gainNotes(ledger: Ledger, first: Answer): string[] {
  if (!first.trial || !first.proposal?.fitted) return [];
  if (!ledger.best) return notesOnBest(ledger);
  const evidence = evidenceOf(first);
  const needs = 'an objective that varies, and a feasible trial that keeps to the bounds and steps';
  return [evidence ? gainNote(evidence) : `There is no expected gain yet. It needs ${needs}.`];
}

function convergedNote(ledger: Ledger, last: Answer, stopBelow: number, planned: number): string {
  const isWaiting = ledger.trials.some(({ state }) => state === 'pending');
  const outcome =
    planned === 0 ? 'No trial was planned.' : `Planning stopped after ${counted(planned, 'trial')}.`;
  const advice = isWaiting ? ' Ask again once the pending trials have results.' : '';
  return `${outcome} ${stopNote(evidenceOf(last)!, stopBelow)}${advice}`;
}

export async function planTrials(store: Store, count: number, stopBelow?: number): Promise<Plan> {
  const trials: AskedTrial[] = [];
  const futile: number[] = [];
  let first: Answer | undefined;
  let last: Answer | undefined;
  let model: Model | undefined;
  await askTrials(store, count, {
    stopBelow,
    onWait: (holder) => note(`Waiting for ${holder}, which is choosing a trial.`),
    onAnswer(answer) {
      [first, last] = [first ?? answer, answer];
      const { trial, proposal } = answer;
      const own = proposal?.fitted && modelOf(store.refresh(), proposal.fitted);
      model ??= own;
      if (trial) trials.push({ ...trial, prediction: own?.predictAt([proposal!.point])[0] });
      if (trial && proposal!.isFutile) futile.push(trial.id);
    },
  });
  const ledger = store.refresh();
  const notes = gainNotes(ledger, first!);
  if (stopBelow !== undefined && first!.gain === undefined) notes.push('--stop-below does not apply yet.');
  if (futile.length > 0) {
    const which = numbered('Trial', futile);
    notes.push(`${futileNote(which)} To drop it, use "tell ${futile.join(' ')} --abandon".`);
  }
  if (last!.refusal === 'converged') notes.push(convergedNote(ledger, last!, stopBelow!, trials.length));
  else if (last!.refusal)
    notes.push(`Only ${trials.length} of ${count} were left: the search space is used up.`);
  return { trials, notes: [...notes, ...trialDoubts(store, model).notes] };
}
