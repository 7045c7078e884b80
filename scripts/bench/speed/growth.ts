import { figure, megabytes, table } from '../markdown.js';
import { SCORING_RUNS, scoreWithCorbo } from './scoring.js';
import { ripples, type Context, type Section } from './section.js';
import { timeCorbo } from './suggestion.js';

type Size = [runs: number, parameters: number, constraints: number];

const SIZES = {
  searches: [
    [200, 20, 2],
    [2000, 20, 2],
    [200, 2, 2],
    [200, 200, 2],
    [200, 20, 20],
    [200, 20, 200],
    [400, 200, 200],
  ] as Size[],
  candidates: [1e4, 1e5, 1e6],
  steps: 10,
};
const QUICK_SIZES = { searches: [[25, 2, 2]] as Size[], candidates: [1e3], steps: 2 };

export async function growth({ quick }: Context): Promise<Section> {
  const { searches, candidates, steps } = quick ? QUICK_SIZES : SIZES;
  const bySize: string[][] = [];
  for (const size of searches) {
    const [runs, parameters, constraints] = size;
    const { first, seconds, bytes } = await timeCorbo(ripples(parameters, constraints), runs, steps);
    bySize.push([...size.map(String), figure(first, 2), figure(seconds, 2), megabytes(bytes)]);
  }
  const byCandidates: string[][] = [];
  for (const size of candidates) {
    const { perSecond, bytes } = await scoreWithCorbo({ count: size, repeats: 1 });
    byCandidates.push([figure(size), figure(size / perSecond), megabytes(bytes)]);
  }
  return {
    title: 'Growth',
    paragraphs: [
      `On a rippled bowl: the seconds for the first suggestion, and the mean of the ${steps} after it.`,
      table(['runs', 'parameters', 'constraints', 'first', 'later', 'peak memory'], bySize),
      `With candidates, on \`hartmann6\` at ${SCORING_RUNS} runs: the first \`model.score\` of a process.`,
      table(['candidates', 'seconds', 'peak memory'], byCandidates),
    ],
    targets: [],
  };
}
