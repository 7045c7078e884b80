import type { CommandModule } from 'yargs';
import { cureOptimizeCommand } from './cure-optimize.js';
import { cureSimulateCommand } from './cure-simulate.js';
import { cureStudyCommand } from './cure-study.js';

export const cureCommand: CommandModule = {
  command: 'cure',
  describe: "The paper's application: curing a composite laminate",
  builder: (yargs) =>
    yargs
      .command(cureSimulateCommand)
      .command(cureOptimizeCommand)
      .command(cureStudyCommand)
      .example('$0 cure optimize', "Watch the paper's method tune a cure cycle")
      .example('$0 cure study --out study', "Rerun the paper's comparison")
      .demandCommand(1, 'Name a command: simulate, optimize or study'),
  handler: () => {},
};
