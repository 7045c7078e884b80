/** The values of a study that look like mistakes. Nothing here changes one. */
import type { Model } from '../api/model.js';
import { unusualRunNotes } from '../problem/unusual-runs.js';
import type { Ledger } from './ledger.js';
import { namesOutside } from './standing.js';
import type { Doubts, Trial } from './types.js';

export interface Inquiry {
  /** The trials to speak of, if not all. The others still show what is usual. */
  among?: readonly Trial[];
  /** How to correct some of a trial's settings, as a sentence. */
  correction?: (trial: Trial, names: string[]) => string;
}

/** Without a model, only the settings are judged. */
export function doubtsOf(ledger: Ledger, model: Model | undefined, inquiry: Inquiry = {}): Doubts {
  const { problem, observations, observed } = ledger;
  const ids = new Set((inquiry.among ?? observed).map(({ id }) => id));
  const runs = observed.map((trial, run) => {
    const { point } = observations[run];
    const outside = namesOutside(ledger, point);
    const correction = outside.length > 0 ? inquiry.correction?.(trial, outside) : undefined;
    return { id: trial.id, point, place: `Trial ${trial.id}`, correction };
  });
  const suspects = (model?.suspects() ?? []).map((suspect) => ({ trial: suspect.run + 1, ...suspect }));
  return {
    results: suspects.filter(({ trial }) => ids.has(trial)),
    settings: unusualRunNotes(problem.space, runs, ({ id }) => ids.has(id)),
  };
}
