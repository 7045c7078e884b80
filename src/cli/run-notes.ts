/** What `corbo run` says while it runs, and at its end. */
import { judgeGain } from '../report/gain.js';
import type { Ending } from '../runners/ending.js';
import { consider, type Answer } from '../study/asking.js';
import { modelOf } from '../study/modelling.js';
import type { Store } from '../study/store.js';
import type { Trial } from '../study/types.js';
import { gainNote, gainText, isLittleLeft } from './gain-notes.js';
import { note } from './print.js';
import { evidenceOf } from './study-outlook.js';
import { checkTrials, trialDoubts, type TrialDoubts } from './trial-doubts.js';
import { describeTrial } from './trial-tables.js';

interface Narrator {
  onAsk(answer: Answer): void;
  onTrial(trial: Trial): void;
}

export function narrator(store: Store, stopBelow: number | undefined): Narrator {
  // With `stopBelow`, the user has said what is little.
  let hasAdvised = stopBelow !== undefined;
  const named = new Set<number>();
  const remember = ({ doubts }: TrialDoubts): void => doubts.results.forEach(({ trial }) => named.add(trial));
  return {
    onAsk(answer) {
      const [ledger, fitted] = [store.refresh(), answer.proposal?.fitted];
      if (!fitted) return;
      const among = ledger.trials.filter(({ id }) => !named.has(id));
      const found = trialDoubts(store, modelOf(ledger, fitted), among);
      for (const text of found.resultNotes) note(text);
      remember(found);
      const evidence = hasAdvised ? undefined : evidenceOf(answer);
      if (!evidence || !isLittleLeft(evidence)) return;
      note(`${gainNote(evidence)}\nThe run goes on. To have it stop by itself, give --stop-below GAIN.`);
      hasAdvised = true;
    },
    onTrial(trial) {
      const ledger = store.refresh();
      // Only a new best is worth a fit of its own. The next suggestion's model checks the others.
      if (trial.id !== ledger.best?.id) return note(describeTrial(trial, ledger));
      const found = checkTrials(store, [trial], Infinity);
      note([describeTrial(trial, ledger, found.proviso(trial)), ...found.notes].join('\n'));
      remember(found);
    },
  };
}

/** What a further run would be worth. */
export function closingNotes(store: Store, { stopReason, answer }: Ending): string[] {
  if (stopReason === 'exhausted') return [];
  const ledger = store.refresh();
  const evidence = evidenceOf(answer?.proposal ? answer : consider(store, ledger));
  if (!evidence) return [];
  if (stopReason !== 'converged') return [gainNote(evidence)];
  // The user's own threshold outranks advice to go on, but not a doubt about the model.
  const { level, reason } = judgeGain(evidence);
  const expected = `The most that the model expects is ${gainText(ledger.problem, evidence.gain)}.`;
  return level === 'unsure' ? [`${expected} ${reason} To go on, lower --stop-below.`] : [];
}
