import { availableParallelism } from 'node:os';
import yargs from 'yargs';
import { OPTION_CHOICES } from '../../../src/search/options.js';
import { COMMON_FLAGS, countFlag, listFlag, runCommand, save } from '../command.js';
import { PEERS } from '../optimisers.js';
import { PROBLEM_SETS, PROBLEMS, type BenchProblem } from '../problems.js';
import { CHEAP_PROBLEMS, cheapEntries, cheapReport, cheapSides } from './cheap.js';
import { Results, type Run } from './curve.js';
import { plotRegret } from './plot.js';
import { regretReport } from './report.js';
import { runCorbo, runPeers } from './runs.js';

const flags = yargs(process.argv.slice(2))
  .scriptName('npm run bench:regret --')
  .usage(
    '$0 [options]\n\nCompares the regret of corbo, Optuna, BoTorch and COBYLA, from the same initial designs.',
  )
  .options({
    models: listFlag(OPTION_CHOICES.model, "corbo's models"),
    problems: listFlag(
      PROBLEMS.map((problem) => problem.name),
      'Only these problems',
    ),
    set: listFlag(PROBLEM_SETS, 'Only the problems of these sets'),
    seeds: countFlag('seeds', 10, 'The number of initial designs'),
    jobs: countFlag('jobs', availableParallelism(), 'The number of processes'),
    cheap: { type: 'boolean', default: false, describe: 'Compare corbo with and without cheap constraints' },
    'rerun-peers': { type: 'boolean', default: false, describe: "Replace the peers' stored runs" },
    ...COMMON_FLAGS,
  })
  .version(false)
  .strict()
  .parseSync();

const METHOD = `Median regret of ${flags.seeds} seeds, floored at 1e-6 × |optimum|.`;

function publish(name: string, paragraphs: string[], plot: string, runs: Run[]): void {
  const report = paragraphs.join('\n\n');
  console.log(report);
  save(flags.out, `${name}.md`, report);
  save(flags.out, `${name}.svg`, plot);
  save(flags.out, `${name}.jsonl`, runs.map((run) => JSON.stringify(run)).join('\n'));
}

async function compareWithPeers(problems: BenchProblem[]): Promise<void> {
  const { models } = flags;
  const theirs = await runPeers(problems, flags);
  const entries = models.flatMap((model) =>
    problems.map((problem) => ({ side: model, problem, options: { model } })),
  );
  const ours = await runCorbo(entries, flags);
  const results = new Results([...ours, ...theirs]);
  const versions = [...new Set(theirs.map(({ side, version }) => `${side} ${version}`))].join(', ');
  const method = `${METHOD} At half of the budget / all of it. Hard problems have half of the seeds. Peers: ${versions}.`;
  const sides = [...models, ...PEERS.filter((peer) => theirs.some(({ side }) => side === peer))];
  const plot = await plotRegret(results, sides, problems, 'evaluations');
  publish('regret', ['# Regret', method, ...regretReport(results, models, problems)], plot, ours);
}

async function compareCheap(problems: BenchProblem[]): Promise<void> {
  const { models } = flags;
  const entries = models.flatMap((model) => problems.flatMap((problem) => cheapEntries(model, problem)));
  const runs = await runCorbo(entries, flags);
  const results = new Results(runs);
  const plot = await plotRegret(results, cheapSides(models), problems, 'total cost');
  publish('cheap', ['# Cheap constraints', METHOD, ...cheapReport(results, models, problems)], plot, runs);
}

runCommand(async () => {
  const unfiltered = flags.problems.length === PROBLEMS.length;
  const names = flags.cheap && unfiltered ? CHEAP_PROBLEMS : flags.problems;
  const problems = PROBLEMS.filter(({ name, set }) => names.includes(name) && flags.set.includes(set));
  if (problems.length === 0)
    throw new Error('None of the chosen problems is in the chosen sets. Widen --set.');
  await (flags.cheap ? compareCheap(problems) : compareWithPeers(problems));
});
