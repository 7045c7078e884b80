/**
 * A GPU workstation's job from end to end: fit a model, score a million candidates, and refine the best by gradient.
 *
 *     npm run gpu:workstation -- [--runs 500] [--candidates 1000000] [--backend tensorflow]
 */
import * as tf from '@tensorflow/tfjs';
import yargs from 'yargs/yargs';
import { wholeFlag } from '../../src/cli/flags.js';
import { CorboError, fit, type Model, type Problem } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { requireBinding } from '../../src/node/tensorflow/load.js';
import { probe } from '../../src/node/tensorflow/probe.js';

const NAMES = ['x1', 'x2', 'x3', 'x4', 'x5', 'x6'];
const STARTS = 256;
const STEPS = 50;

const problem: Problem = {
  parameters: Object.fromEntries(NAMES.map((name) => [name, { min: 0, max: 1 }])),
  minimize: 'loss',
  constraints: { margin: { min: 0 } },
};

/** Stands for your own table of runs. */
function simulate(x: number[]): Record<string, number> {
  const margin = x.reduce((sum, value, i) => sum + Math.sin(4 * value + i), 0);
  const loss = x.reduce((sum, value) => sum + Math.cos(5 * value), margin);
  return { ...Object.fromEntries(NAMES.map((name, i) => [name, x[i]])), loss, margin };
}

interface Climber {
  x: number[];
  logEci: number;
}

/** Projected gradient ascent of all starts in one batch. A step that gains is lengthened, and one that loses is cut. */
function refine(model: Model, starts: number[][]): Climber[] {
  return model.graph((g) => {
    const differentiate = tf.valueAndGrad((x) => g.logEci(x));
    const climbers = starts.map((x) => ({ x, logEci: -Infinity, direction: x.map(() => 0), step: 0.02 }));
    for (let round = 0; round < STEPS; round++) {
      const trials = climbers.map(({ x, direction, step }) =>
        x.map((value, i) => Math.min(1, Math.max(0, value + step * direction[i]))),
      );
      tf.tidy(() => {
        const { value, grad } = differentiate(g.tensor(trials));
        const [values, gradients] = [g.read(value), g.read(grad)];
        climbers.forEach((climber, row) => {
          const gains = values[row] > climber.logEci;
          climber.step *= gains ? 1.5 : 0.4;
          if (!gains) return;
          const gradient = [...gradients.subarray(row * NAMES.length, (row + 1) * NAMES.length)];
          const length = Math.hypot(...gradient) || 1;
          Object.assign(climber, {
            x: trials[row],
            logEci: values[row],
            direction: gradient.map((slope) => slope / length),
          });
        });
      });
    }
    return climbers.sort((a, b) => b.logEci - a.logEci);
  });
}

async function timed<T>(
  label: string,
  work: () => T | Promise<T>,
  count?: number,
  unit?: string,
): Promise<T> {
  const start = performance.now();
  const result = await work();
  const seconds = (performance.now() - start) / 1000;
  const rate =
    count === undefined ? '' : `, ${Math.round(count / seconds).toLocaleString('en-US')} ${unit} a second`;
  console.log(`${label}: ${seconds.toFixed(2)} s${rate}`);
  return result;
}

async function describeDevice(): Promise<string> {
  const found = await probe(requireBinding());
  if ('failure' in found) throw new CorboError('backend', `${found.failure}\nRun "corbo gpu setup" again.`);
  return `${found.device}, TensorFlow ${found.version}`;
}

async function main(): Promise<void> {
  const { runs, candidates, backend } = await yargs(process.argv.slice(2))
    .option('runs', { default: 500, coerce: wholeFlag('--runs', 2) })
    .option('candidates', { default: 1_000_000, coerce: wholeFlag('--candidates', 1, 10_000_000) })
    .option('backend', { default: 'tensorflow' as const, choices: ['tensorflow', 'wasm'] as const })
    .strict()
    .parseAsync();
  console.log(`Device: ${backend === 'tensorflow' ? await describeDevice() : 'CPU, wasm'}`);

  const random = new Random(1);
  const rows = Array.from({ length: runs }, () => simulate(NAMES.map(() => random.uniform())));
  const model = await timed(`Fit to ${runs} runs`, () => fit(problem, rows, { backend }));

  const columns = Object.fromEntries(
    NAMES.map((name) => [name, new Float64Array(candidates).map(() => random.uniform())]),
  );
  const { logEci } = await timed(
    `Score ${candidates} candidates`,
    () => model.score(columns),
    candidates,
    'candidates',
  );

  const leaders = Uint32Array.from(logEci.keys())
    .sort((a, b) => logEci[b] - logEci[a])
    .subarray(0, STARTS);
  const starts = Array.from(leaders, (row) => NAMES.map((name) => columns[name][row]));
  const [best] = await timed(
    `Refine the best ${starts.length}`,
    () => refine(model, starts),
    starts.length * STEPS,
    'gradients',
  );

  console.log(`Best log ECI: ${logEci[leaders[0]].toFixed(4)} scored, ${best.logEci.toFixed(4)} refined`);
  console.log(`Next run: ${NAMES.map((name, i) => `${name} = ${best.x[i].toFixed(4)}`).join(', ')}`);
}

main().catch((error: unknown) => {
  console.error(error instanceof CorboError ? error.message : error);
  process.exitCode = error instanceof CorboError ? 2 : 1;
});
