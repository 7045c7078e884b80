import type { Plotter } from '../../support/svg.js';
import type { Findings } from '../findings.js';
import type { Content } from '../markup.js';

/** One question of the report, and its answer. */
export interface Section {
  /** Its anchor in the page. */
  readonly id: string;
  /** Its name in the list of contents. */
  readonly label: string;
  readonly question: string;
  answer(findings: Findings, plotter: Plotter): Content;
}

export const NO_MODEL =
  'There are too few results for a model yet. This section fills in after a few more runs.';
