import type { ModelOptions } from '../../../src/search/options.js';
import { figure, megabytes, table, type Target } from '../markdown.js';
import { peerRuns } from '../optimisers.js';
import { initialDesign, toRows, type BenchProblem } from '../problems.js';
import { CORBO, CORBO_WITHOUT_ADDON, peerLaunch, withServer, type Launch } from '../server.js';
import { least } from '../statistics.js';
import { HARTMANN, THREAD_COUNTS, type Context, type Section } from './section.js';

export const SCORING_RUNS = 200;
const CHUNKS = [256, 512, 1024, 2048, 4096];
const REPEATS = 3;

interface Scoring {
  readonly perSecond: number;
  readonly bytes: number;
}

interface Job {
  readonly count: number;
  readonly repeats?: number;
  readonly problem?: BenchProblem;
  readonly runs?: number;
  readonly options?: ModelOptions;
  readonly launch?: Launch;
}

/** Fits and scores in a fresh process. */
export function scoreWithCorbo(job: Job): Promise<Scoring> {
  const { count, repeats = REPEATS, problem = HARTMANN, runs = SCORING_RUNS, options, launch = CORBO } = job;
  return withServer(launch, async (server) => {
    const rows = toRows(problem, initialDesign(problem, 0, runs));
    await server.call('fit', { problem: problem.problem, options, rows });
    const seconds = await server.call<number>('score', { count, repeats });
    return { perSecond: count / seconds, bytes: await server.call<number>('memory') };
  });
}

async function scoreWithPeer(python: string, peer: 'torch' | 'botorch', count: number, chunks: number[]) {
  const tries: (Scoring & { setting: string })[] = [];
  for (const threads of THREAD_COUNTS) {
    await withServer(peerLaunch(python, peer, threads), async (server) => {
      await server.call('fit', peerRuns(HARTMANN, initialDesign(HARTMANN, 0, SCORING_RUNS)));
      // The chunks grow, so the peak so far is that of the latest.
      for (const chunk of chunks) {
        const seconds = await server.call<number>('score', { count, chunk, repeats: REPEATS });
        const setting = `threads: ${threads}, chunk: ${chunk}`;
        tries.push({ perSecond: count / seconds, bytes: await server.call<number>('memory'), setting });
      }
    });
  }
  return least(tries, (scoring) => -scoring.perSecond);
}

const CONTENDERS: (Pick<Job, 'options' | 'launch'> & { name: string; limit: number })[] = [
  { name: '`conditional`', limit: 3, options: { model: 'conditional' } },
  { name: '`separable`', limit: 2.5, options: { model: 'separable' } },
  {
    name: '`conditional`, WebAssembly alone',
    limit: 0.7,
    options: { model: 'conditional' },
    launch: CORBO_WITHOUT_ADDON,
  },
];

export async function scoring({ python, quick }: Context): Promise<Section> {
  const [count, chunks] = quick ? [8192, [256]] : [131_072, CHUNKS];
  // The peers are tried at many settings, so they get fewer candidates. Their rate does not depend on the count.
  const [torchCount, botorchCount] = [count / 4, count / 32];
  const torch = await scoreWithPeer(python, 'torch', torchCount, chunks);
  const botorch = await scoreWithPeer(python, 'botorch', botorchCount, chunks);
  const row = (name: string, { perSecond, bytes }: Scoring): string[] => [
    name,
    figure(perSecond),
    figure(perSecond / torch.perSecond),
    megabytes(bytes),
  ];
  const rows = [row(`torch (${torch.setting})`, torch), row(`BoTorch (${botorch.setting})`, botorch)];
  const targets: Target[] = [];
  for (const { name, limit, ...job } of CONTENDERS) {
    const ours = await scoreWithCorbo({ count, ...job });
    rows.push(row(name, ours));
    const measured = ours.perSecond / torch.perSecond;
    targets.push({ name: `scoring, ${name}: times as fast as torch`, relation: '≥', limit, measured });
  }
  const method =
    `${figure(count, 6)} random candidates (torch: ${figure(torchCount, 6)}, BoTorch: ${figure(botorchCount, 6)}) on \`hartmann6\` ` +
    `at ${SCORING_RUNS} runs, the best of ${REPEATS} times. "torch" is the least work that scores two independent GPs. ` +
    'Each peer has its best thread count and chunk size.';
  return {
    title: 'Scoring',
    paragraphs: [method, table(['', 'candidates per second', 'over torch', 'peak memory'], rows)],
    targets,
  };
}
