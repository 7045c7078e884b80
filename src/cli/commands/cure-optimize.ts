import type { CommandModule } from 'yargs';
import type { Cycle } from '../../cure/cycle.js';
import type { ParsedProblem } from '../../problem/problem.js';
import type { Settings } from '../../search/options.js';
import { CorboError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import {
  modelOptions,
  wholeFlag,
  withJsonFlag,
  withModelFlags,
  type JsonFlag,
  type ModelFlags,
} from '../flags.js';
import { printTable } from '../print-table.js';
import { note } from '../print.js';
import { progressBar } from '../progress.js';
import { withThicknessFlag, type ThicknessFlag } from './cure-flags.js';

type Flags = { budget?: number; initial?: number; problem?: string } & ThicknessFlag & JsonFlag & ModelFlags;

const DEFAULT_BUDGET = 40;
const DEFAULT_INITIAL = 10;

const MODEL_WORDS = {
  separable: "the paper's bivariate Gaussian process",
  independent: "a Gaussian process for each output, the paper's baseline",
  conditional: 'the objective regressed on the constraints',
};
const ACQUISITION_WORDS = { paper: 'Proposition 1', exact: 'exact expected constrained improvement' };

function limitsOf({ constraints }: ParsedProblem): string[] {
  return constraints.flatMap(({ name, min, max }) => [
    ...(min > -Infinity ? [`${name} ≥ ${min}`] : []),
    ...(max < Infinity ? [`${name} ≤ ${max}`] : []),
  ]);
}

function introduce(problem: ParsedProblem, { model, acquisition }: Settings, thickness?: number): string {
  const { name, sign } = problem.objective;
  const part = thickness === undefined ? 'a thin laminate' : `a laminate of ${thickness} mm`;
  const limits = limitsOf(problem).join(' and ');
  return [
    `Seeking the cure cycle of ${part} with the ${sign > 0 ? 'least' : 'most'} ${name}${limits && `, and ${limits}`}.`,
    `Model: ${model} (${MODEL_WORDS[model]}). Acquisition: ${acquisition} (${ACQUISITION_WORDS[acquisition]}).`,
  ].join('\n');
}

function describeCycle({ T1, t1, T2, t2 }: Cycle): string {
  return `${T1.toFixed(1)} °C at ${t1.toFixed(1).padStart(5)} min, ${T2.toFixed(1)} °C at ${t2.toFixed(1)} min`;
}

function describeOutputs(outputs: Readonly<Record<string, number>>): string {
  return Object.entries(outputs)
    .map(([name, value]) => `${name} ${value.toPrecision(5)}`)
    .join(', ');
}

async function handler(argv: Flags): Promise<void> {
  const { CYCLE_NAMES } = await import('../../cure/cycle.js');
  const { cureProblem } = await import('../../cure/problems.js');
  const { outputNames, simulate } = await import('../../cure/simulate.js');
  const { optimize } = await import('../../runners/optimize.js');
  const { resolveOptions } = await import('../../search/options.js');

  const { thickness, budget = DEFAULT_BUDGET, initial = Math.min(DEFAULT_INITIAL, budget) } = argv;
  if (initial > budget) {
    throw new CorboError(
      'option',
      `--initial ${initial} is more than the budget of ${budget}, which includes it. Raise --budget.`,
    );
  }
  const problem = cureProblem(argv.problem, thickness);
  const model = argv.model ?? 'separable';
  const suitsProposition = model === 'separable' && limitsOf(problem).length <= 1;
  const settings = resolveOptions({
    model,
    acquisition: suitsProposition ? 'paper' : 'exact',
    ...modelOptions(argv),
  });
  note(
    `${introduce(problem, settings, thickness)}\nThe first ${initial} of ${budget} runs fill the space. Each new best:`,
  );

  const bar = progressBar('Optimising', budget);
  const { best } = await optimize(
    problem.source,
    (cycle) => {
      const outputs = simulate(cycle as Cycle, thickness);
      return Object.fromEntries(problem.outputs.map((name) => [name, outputs[name]]));
    },
    {
      ...settings,
      budget,
      initial,
      onTrial: (trial, progress) => {
        if (progress.best?.id === trial.id) {
          const { id, parameters, outputs } = progress.best;
          note(
            `  run ${String(id).padStart(3)}: ${describeCycle(parameters as Cycle)}: ${describeOutputs(outputs)}`,
          );
        }
        bar.update(progress.cost, `run ${trial.id}`);
      },
    },
  ).finally(() => bar.stop());

  const names = outputNames(thickness);
  const rows = (best ? [best.parameters as Cycle] : []).map((cycle) => {
    const outputs = simulate(cycle, thickness);
    return [...CYCLE_NAMES.map((name) => cycle[name]), ...names.map((name) => outputs[name])];
  });
  note(
    best
      ? `The best cycle is that of run ${best.id}:`
      : 'No cycle met the limits. Raise --budget, or loosen a limit.',
  );
  printTable([...CYCLE_NAMES, ...names], rows, argv.json);
}

export const cureOptimizeCommand: CommandModule<object, Flags> = {
  command: 'optimize',
  describe: "Tune a cure cycle by the paper's method",
  builder: (yargs) =>
    withModelFlags(withJsonFlag(withThicknessFlag(yargs)))
      .option('budget', {
        type: 'string',
        requiresArg: true,
        describe: 'The number of simulations, the initial ones included',
        defaultDescription: String(DEFAULT_BUDGET),
        coerce: wholeFlag('--budget', 1, LIMITS.runs),
      })
      .option('initial', {
        type: 'string',
        requiresArg: true,
        describe: 'The number of space-filling simulations',
        defaultDescription: String(DEFAULT_INITIAL),
        coerce: wholeFlag('--initial', 2, LIMITS.runs),
      })
      .option('problem', {
        type: 'string',
        requiresArg: true,
        describe: "A problem file with your own bounds, objective and limits for the simulator's outputs",
      })
      .default('model', undefined, 'separable')
      .default('acquisition', undefined, 'paper for separable with one limit, else exact')
      .example('$0 cure optimize', 'The least deformation with a cure of 0.96 or more')
      .example('$0 cure optimize --thickness 25.4', 'The fastest cure that stays under 200 °C')
      .example('$0 cure optimize --model conditional --seed 2', 'Another model, from another design'),
  handler,
};
