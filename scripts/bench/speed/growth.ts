import { figure, megabytes, table } from '../markdown.js';
import type { BenchProblem } from '../problems.js';
import { SCORING_RUNS, scoreWithCorbo } from './scoring.js';
import { HARTMANN, ripples, type Context, type Section } from './section.js';
import { timeCorbo } from './suggestion.js';

const SIZES = {
  runs: [25, 100, 400, 800],
  parameters: [2, 5, 10, 20],
  candidates: [1e3, 1e4, 1e5, 1e6],
  steps: 10,
  count: 32_768,
};
const QUICK_SIZES = { runs: [25], parameters: [2], candidates: [1e3], steps: 2, count: 1024 };

export async function growth({ quick }: Context): Promise<Section> {
  const { runs, parameters, candidates, steps, count } = quick ? QUICK_SIZES : SIZES;
  const measure = async (problem: BenchProblem, size: number): Promise<string[]> => {
    const { seconds, bytes } = await timeCorbo(problem, size, steps);
    const { perSecond } = await scoreWithCorbo({ problem, runs: size, count });
    return [figure(seconds), megabytes(bytes), figure(perSecond)];
  };
  const byRuns: string[][] = [];
  for (const size of runs) byRuns.push([figure(size), ...(await measure(HARTMANN, size))]);
  const byParameters: string[][] = [];
  for (const size of parameters)
    byParameters.push([figure(size), ...(await measure(ripples(size), SCORING_RUNS))]);
  const byCandidates: string[][] = [];
  for (const size of candidates) {
    const { perSecond, bytes } = await scoreWithCorbo({ count: size, repeats: 1 });
    byCandidates.push([figure(size), figure(size / perSecond), megabytes(bytes)]);
  }
  const columns = ['seconds per suggestion', 'peak memory', 'candidates per second'];
  return {
    title: 'Growth',
    paragraphs: [
      `With runs, on \`hartmann6\`. A suggestion's time is the mean of ${steps} steps after the first.`,
      table(['runs', ...columns], byRuns),
      `With parameters, on a rippled bowl with one constraint, at ${SCORING_RUNS} runs.`,
      table(['parameters', ...columns], byParameters),
      `With candidates, on \`hartmann6\` at ${SCORING_RUNS} runs: the first \`model.score\` of a process.`,
      table(['candidates', 'seconds', 'peak memory'], byCandidates),
    ],
    targets: [],
  };
}
