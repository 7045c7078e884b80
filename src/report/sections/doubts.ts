/** The values that look like mistakes, wherever the report speaks of them. */
import type { Suspect } from '../../api/types.js';
import { counted, shellWord } from '../../support/wording.js';
import { cellCorrection, doubtText, treatmentText } from '../doubts.js';
import type { Findings } from '../findings.js';
import { markup, named, table, type Content } from '../markup.js';
import type { Run } from '../runs.js';

export function suspectsIn({ runs, suspects }: Findings, run: Run): Suspect[] {
  return suspects.filter((suspect) => runs[suspect.run] === run);
}

export function doubtOf({ problem }: Findings, suspect: Suspect): Content {
  return markup`${named(suspect.output)} ${doubtText(problem, suspect)}`;
}

function correctionOf({ isStudy, runs }: Findings, suspect: Suspect): Content {
  if (!isStudy) return cellCorrection(suspect);
  const entry = shellWord(`${suspect.output}=${suspect.likely ?? 'VALUE'}`);
  return markup`If it is wrong: <code>corbo tell --study FILE ${runs[suspect.run].number} --correct ${entry}</code>`;
}

export function suspectsTable(findings: Findings): Content {
  const { suspects, runs, place } = findings;
  if (suspects.length === 0) return false;
  const rows = suspects.map((suspect) => [
    [runs[suspect.run].number, place && markup` <small>${place(suspect.run)}</small>`],
    [doubtOf(findings, suspect), ' ', treatmentText(suspect)],
    correctionOf(findings, suspect),
  ]);
  return [
    markup`<h3 id="doubts">${counted(suspects.length, 'value')} to check</h3>`,
    table('Values to check', ['Run', 'Doubt', 'What to do'], rows, 'prose'),
  ];
}
