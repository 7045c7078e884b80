import type { Choice } from '../../problem/types.js';
import { own } from '../../problem/values.js';
import type { Findings } from '../findings.js';
import { counted, titleOf } from '../../support/wording.js';
import { settingText, shortened } from '../format.js';
import { aside, listed, markup, named, table, type Content } from '../markup.js';
import { measurement } from '../outputs.js';
import { misses, type Run, type Status, type UnusedRun } from '../runs.js';
import { suspectsIn } from './doubts.js';
import type { Section } from './section.js';

const MOST_UNSCROLLED = 100;
const MOST_NUMBERS = 12;
const LONGEST_REASON = 600;

const STATUS_WORDS: Record<Status, Content> = {
  feasible: 'feasible',
  infeasible: markup`<span class="bad">infeasible</span>`,
  breaksRule: markup`<span class="bad">breaks a rule</span>`,
  incomplete: 'incomplete',
  failed: markup`<b class="bad">failed</b>`,
  pending: 'under way',
};

const reasonOf = ({ reason }: Run | UnusedRun): string =>
  shortened(reason?.trim() || 'No reason was recorded.', LONGEST_REASON);

/** Runs that failed or were abandoned, gathered by reason. */
function byReason(title: string, runs: readonly (Run | UnusedRun)[]): Content {
  const groups = new Map<string, number[]>();
  for (const run of runs) {
    groups.set(reasonOf(run), [...(groups.get(reasonOf(run)) ?? []), run.number]);
  }
  const rows = [...groups].map(([reason, numbers]) => {
    const more = numbers.length > MOST_NUMBERS ? [`${numbers.length - MOST_NUMBERS} more`] : [];
    return [listed([...numbers.slice(0, MOST_NUMBERS), ...more]), reason];
  });
  return rows.length > 0 && table(title, [title, 'Reason'], rows, 'prose');
}

function rowOf(findings: Findings, run: Run): Content[] {
  const { problem, outputs, best } = findings;
  const doubted = suspectsIn(findings, run).map(({ output }) => output);
  const results = outputs.map((output) => {
    const text = measurement(output, run, '');
    if (doubted.includes(output.name)) return markup`<a href="#doubts"><b class="fair">${text}?</b></a>`;
    return misses(output.limit, run.outputs[output.column])
      ? markup`<span class="bad">✗ ${text}</span>`
      : text;
  });
  const settings = problem.parameters.map((parameter) =>
    settingText(parameter, run.parameters[parameter.name]),
  );
  return [
    run.number,
    [
      run === best ? markup`<b class="star">★ best</b>` : STATUS_WORDS[run.status],
      doubted.length > 0 && ', in doubt',
    ],
    ...results,
    ...settings,
  ];
}

function unusedRow({ problem, outputs }: Findings, { number, status, values }: UnusedRun): Content[] {
  const results = outputs.map(({ name, display }) => display.value(Number(own(values, name)), ''));
  const settings = problem.parameters.map((parameter) => {
    const value = own(values, parameter.name) as Choice | undefined;
    return typeof value === 'number' ? settingText(parameter, value) : String(value ?? '');
  });
  return [number, status, ...results, ...settings];
}

export const allRunsSection: Section = {
  id: 'runs',
  label: 'All runs',
  question: 'All runs',
  answer(findings) {
    const { runs, unused = [], outputs, problem } = findings;
    const rows = [
      ...runs.map((run) => rowOf(findings, run)),
      ...unused.map((run) => unusedRow(findings, run)),
    ].sort(([one], [other]) => Number(one) - Number(other));
    const abandoned = unused.filter(({ status }) => status === 'abandoned');
    if (rows.length === 0) return markup`<p>There are no runs yet.</p>`;
    const header = [
      'Run',
      'Status',
      ...[...outputs, ...problem.parameters].map((each) => named(titleOf(each))),
    ];
    const isLong = rows.length > MOST_UNSCROLLED;
    return [
      byReason(
        'Failed runs',
        runs.filter(({ state }) => state === 'failed'),
      ),
      byReason('Abandoned runs', abandoned),
      abandoned.length > 0 && aside('Abandoned runs count nowhere else in this report.'),
      isLong &&
        markup`<p class="aside screen">The table scrolls through all ${counted(rows.length, 'run')}.</p>`,
      table('All runs', header, rows, isLong ? 'runs long' : 'runs'),
    ];
  },
};
