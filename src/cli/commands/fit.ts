import type { CommandModule } from 'yargs';
import { withJsonFlag, withRunsArguments, type JsonFlag, type RunsArguments } from '../flags.js';
import { printable, printJson } from '../print.js';

export const fitCommand: CommandModule<object, RunsArguments & JsonFlag> = {
  command: 'fit <problem> <runs..>',
  describe: 'Show the fitted model, its errors and its recommendation',
  builder: (yargs) =>
    withJsonFlag(withRunsArguments(yargs))
      .example('$0 fit problem.yaml runs.csv', 'See how far the model can be trusted')
      .example('$0 fit problem.yaml runs.csv --model separable --json', "The paper's model, for a program"),

  async handler(argv) {
    const { loadRuns, fitLoadedRuns } = await import('../load-runs.js');
    const { describeFit, summariseFit } = await import('../fit-summary.js');
    const { noteExtrapolations, noteSuspects } = await import('../model-notes.js');
    const loaded = await loadRuns(argv);
    const model = await fitLoadedRuns(loaded);
    const fit = summariseFit(model, loaded, noteSuspects(loaded, model));
    noteExtrapolations(loaded, (output) => (fit.recommendation ? [fit.recommendation.mean[output]] : []));
    if (argv.json) printJson(fit);
    else process.stdout.write(printable(describeFit(fit, loaded)));
  },
};
