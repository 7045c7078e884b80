import { setTimeout } from 'node:timers/promises';
import { average } from '../../../src/support/vectors.js';
import { figure, megabytes, table, type Target } from '../markdown.js';
import { startCorbo, startPeer, type Peer, type Step } from '../optimisers.js';
import { initialDesign, type BenchProblem } from '../problems.js';
import { CORBO, peerLaunch, withServer } from '../server.js';
import { least } from '../statistics.js';
import { HARTMANN, THREAD_COUNTS, timed, type Context, type Section } from './section.js';

const STEPS = 20;
/** A peer refits at every step, so a few steps give its mean. It takes no new step after this time. */
const PEER_SECONDS = 5;
const LEAST_STEPS = 3;

interface Timing {
  /** The mean of the steps after the first. With no steps, the time after which the first was given up. */
  readonly seconds: number;
  readonly steps: number;
  readonly bytes: number;
}

async function timeSteps(step: Step, most: number, allowance = Infinity): Promise<Omit<Timing, 'bytes'>> {
  const times: number[] = [];
  while (times.length < most && (times.length < LEAST_STEPS || average(times) * times.length < allowance)) {
    times.push(await timed(step));
  }
  return { seconds: average(times), steps: times.length };
}

export function timeCorbo(
  problem: BenchProblem,
  runs: number,
  steps: number,
): Promise<Timing & { first: number }> {
  return withServer(CORBO, async (server) => {
    const step = await startCorbo(server, problem, initialDesign(problem, 0, runs), {});
    const first = await timed(step);
    return { first, ...(await timeSteps(step, steps)), bytes: await server.call<number>('memory') };
  });
}

/** The peer at its best thread count. It is given up if its first step takes over `patience` seconds. */
async function timePeer(python: string, peer: Peer, runs: number, steps: number, patience?: number) {
  const timings: (Timing & { threads: number })[] = [];
  for (const threads of THREAD_COUNTS) {
    const timing = await withServer(peerLaunch(python, peer, threads), async (server): Promise<Timing> => {
      const step = await startPeer(server, HARTMANN, initialDesign(HARTMANN, 0, runs), 0);
      const first = step();
      if (
        patience !== undefined &&
        !(await Promise.race([first, setTimeout(1000 * patience, false, { ref: false })]))
      ) {
        return { seconds: patience, steps: 0, bytes: NaN };
      }
      await first;
      return { ...(await timeSteps(step, steps, PEER_SECONDS)), bytes: await server.call<number>('memory') };
    });
    timings.push({ ...timing, threads });
  }
  return least(timings, (timing) => (timing.steps === 0 ? Infinity : timing.seconds));
}

function describe({ seconds, steps, bytes, threads }: Timing & { threads?: number }): string {
  if (steps === 0) return `stopped after ${figure(seconds, 2)} s of its first step`;
  const setting = threads === undefined ? '' : `, threads: ${threads}`;
  return `${figure(seconds)} s, ${megabytes(bytes)} (${steps} steps${setting})`;
}

export async function suggestion({ python, quick }: Context): Promise<Section> {
  const steps = quick ? 2 : STEPS;
  const rows: string[][] = [];
  const targets: Target[] = [];
  for (const runs of quick ? [20] : [50, 200, 1000]) {
    const ours = await timeCorbo(HARTMANN, runs, steps);
    const optuna = await timePeer(python, 'optuna', runs, steps);
    // BoTorch carries nothing between steps, so its first is like the others, but for a second or so of warming up.
    const botorch = await timePeer(python, 'botorch', runs, steps, 2 * optuna.seconds + 4);
    const measured = Math.min(optuna.seconds, botorch.seconds) / ours.seconds;
    rows.push([`${runs}`, ...[ours, optuna, botorch].map(describe)]);
    targets.push({
      name: `a suggestion at ${runs} runs: times as fast as the faster peer`,
      relation: '≥',
      limit: 10,
      measured,
    });
  }
  const method =
    'On `hartmann6`, from a Latin hypercube: the mean of consecutive steps after the first, refits included, ' +
    `and peak memory. Each peer has its best thread count, and takes no new step after ${PEER_SECONDS} s. ` +
    "BoTorch is stopped when its first step takes 4 s more than two of Optuna's.";
  return {
    title: 'Time per suggestion',
    paragraphs: [method, table(['runs', 'corbo', 'Optuna', 'BoTorch'], rows)],
    targets,
  };
}
