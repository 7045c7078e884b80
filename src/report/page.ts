import { loadPlotter } from '../support/svg.js';
import { gatherFindings, type Findings, type ReportRequest } from './findings.js';
import { counted } from '../support/wording.js';
import { listed, Markup, markup, named, type Content, type Verdict } from './markup.js';
import { outlookOf } from './outlook.js';
import type { Status } from './runs.js';
import { allRunsSection } from './sections/all-runs.js';
import { bestSection, bestVerdict } from './sections/best.js';
import { nextSection } from './sections/next.js';
import { parametersSection } from './sections/parameters.js';
import { progressSection } from './sections/progress.js';
import type { Section } from './sections/section.js';
import { tradeOffsSection } from './sections/trade-offs.js';
import { trustSection, trustVerdict } from './sections/trust.js';
import { STYLE } from './style.js';

const SECTIONS = [
  bestSection,
  nextSection,
  progressSection,
  parametersSection,
  tradeOffsSection,
  trustSection,
  allRunsSection,
];

/** A second guard after escaping: the browser runs no script and fetches nothing. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

const COUNT_WORDS: Record<Status | 'abandoned', string> = {
  feasible: 'feasible',
  infeasible: 'infeasible',
  breaksRule: 'against a rule',
  incomplete: 'incomplete',
  failed: 'failed',
  pending: 'under way',
  abandoned: 'abandoned',
};

function runCounts({ runs: used, unused = [] }: Findings): Content {
  const runs = [...used, ...unused];
  const counts = Object.entries(COUNT_WORDS).flatMap(([status, word]) => {
    const count = runs.filter((run) => run.status === status).length;
    const share = count === runs.length && count > 1 ? 'all' : count.toLocaleString('en');
    return count > 0 ? [`${share} ${word}`] : [];
  });
  return markup`${counted(runs.length, 'run')}${counts.length > 0 && markup`: ${listed(counts)}`}.`;
}

function feasibilityText({ outputs, problem }: Findings): Content {
  const limits = outputs.flatMap(({ name, limit, display }) =>
    limit ? [markup`${named(name)} is ${display.limitWords(limit).condition}`] : [],
  );
  const rules = problem.rules.map(({ text }) => markup`<code>${text}</code>`);
  if (limits.length + rules.length === 0) return 'There are no limits, so every finished run is feasible.';
  if (limits.length + rules.length > 8)
    return `A run is feasible if it meets all ${limits.length + rules.length} limits and rules.`;
  return markup`A run is feasible if ${listed([...limits, ...rules])}.`;
}

function card(section: Section, label: string, { tone, headline }: Verdict): Markup {
  return markup`<a class="verdict ${tone}" href="#${section.id}"><small>${label}</small> <strong>${headline}</strong></a>`;
}

/** The whole report, as one page that needs no script and no network. */
export async function renderReport(request: ReportRequest): Promise<string> {
  const findings = await gatherFindings(request);
  const plotter = await loadPlotter();
  const { source, problem, settings } = request;
  const goal = `${problem.objective.sign > 0 ? 'lowest' : 'highest'}`;
  const sections = SECTIONS.map(
    (section) =>
      markup`<section id="${section.id}">\n<h2>${section.question}</h2>\n${section.answer(findings, plotter)}\n</section>\n`,
  );
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${source}: the search for the ${goal} ${problem.objective.name}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<header>
<h1>The search for the ${goal} ${named(problem.objective.name)}</h1>
<p>${named(source)} has ${runCounts(findings)} ${feasibilityText(findings)}</p>
<div class="summary">${[
    card(bestSection, 'So far', bestVerdict(findings)),
    card(nextSection, 'From here', outlookOf(findings)),
    card(trustSection, 'The predictions', trustVerdict(findings)),
  ]}</div>
<nav>${SECTIONS.map(({ id, label }) => markup`<a href="#${id}">${label}</a> `)}</nav>
</header>
<main>
${sections}</main>
<footer><p>Made by corbo. Its model is a smooth surface fitted through the runs, with an estimate of its own error (a Gaussian process). Options: model ${settings.model}, kernel ${settings.kernel}, noise ${settings.noise}, warp ${settings.warp}, acquisition ${settings.acquisition}, seed ${settings.seed}.</p></footer>
</body>
</html>
`.text;
}
