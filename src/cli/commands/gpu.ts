import type { CommandModule } from 'yargs';
import { wholeFlag, withJsonFlag, type JsonFlag } from '../flags.js';
import { note, printJson } from '../print.js';

const setupCommand: CommandModule<object, JsonFlag & { python?: string }> = {
  command: 'setup',
  describe: 'Install or build the TensorFlow binding',
  builder: (yargs) =>
    withJsonFlag(yargs)
      .option('python', {
        type: 'string',
        requiresArg: true,
        describe: "Build against this Python's TensorFlow: the route to current CUDA",
      })
      .example('$0 gpu setup --python tf/bin/python', 'After: tf/bin/pip install "tensorflow[and-cuda]"')
      .example('$0 gpu setup', "Use the package's own installer: TensorFlow 2.9.1, for CUDA 11.2"),
  async handler({ python, json }) {
    const { setUp } = await import('../../node/tensorflow/setup.js');
    const { describeTensorFlow } = await import('../gpu-text.js');
    const found = await setUp(python, note);
    if (json) printJson(found);
    else process.stdout.write(describeTensorFlow(found));
    note('TensorFlow is set up. "corbo gpu check" verifies it and times it.');
  },
};

const checkCommand: CommandModule<object, JsonFlag & { candidates?: number }> = {
  command: 'check',
  describe: 'Name the device, compare every op with wasm, and time both',
  builder: (yargs) =>
    withJsonFlag(yargs)
      .option('candidates', {
        type: 'string',
        requiresArg: true,
        describe: 'How many candidates to time',
        defaultDescription: '1000000 on a GPU, 20000 on the CPU',
        coerce: wholeFlag('--candidates', 1, 10_000_000),
      })
      .example('$0 gpu check', 'Exits with 1 if the backends disagree'),
  async handler({ candidates, json }) {
    const { checkGpu } = await import('../gpu-check.js');
    const { describeCheck } = await import('../gpu-text.js');
    const result = await checkGpu(candidates);
    if (json) printJson(result);
    else process.stdout.write(describeCheck(result));
    if (!result.passed) process.exitCode = 1;
  },
};

export const gpuCommand: CommandModule = {
  command: 'gpu',
  describe: 'Set up and verify the TensorFlow backend',
  builder: (yargs) =>
    yargs
      .command(setupCommand)
      .command(checkCommand)
      .example('$0 gpu setup --python tf/bin/python', 'Use the TensorFlow that pip installed')
      .example('$0 gpu check', 'See what runs where')
      .demandCommand(1, 'Name a command: setup or check'),
  handler: () => {},
};
