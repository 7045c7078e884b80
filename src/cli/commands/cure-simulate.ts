import type { CommandModule } from 'yargs';
import type { Cycle } from '../../cure/cycle.js';
import {
  tableOptions,
  withJsonFlag,
  withPath,
  withTableFlags,
  type JsonFlag,
  type TableFlags,
} from '../flags.js';
import { printTable } from '../print-table.js';
import { note } from '../print.js';
import { progressBar } from '../progress.js';
import { withThicknessFlag, type ThicknessFlag } from './cure-flags.js';

type Flags = { cycles: string } & ThicknessFlag & JsonFlag & TableFlags;

export const cureSimulateCommand: CommandModule<object, Flags> = {
  command: 'simulate <cycles>',
  describe: 'Deformation and cure for each cycle in a table',
  builder: (yargs) =>
    withTableFlags(
      withJsonFlag(
        withThicknessFlag(
          withPath(yargs, 'cycles', 'A table of T1, t1, T2, t2 in °C and minutes, or - for standard input'),
        ),
      ),
    )
      .example('$0 cure simulate cycles.csv', 'A thin part')
      .example(
        '$0 cure simulate cycles.csv --thickness 25.4',
        'With peak temperature, least cure and time to cure',
      ),
  handler: async (argv) => {
    const { checkCycle, CYCLE_BOUNDS, CYCLE_NAMES, isInsideBounds } = await import('../../cure/cycle.js');
    const { outputNames, simulate } = await import('../../cure/simulate.js');
    const { readTable } = await import('../../table/read.js');

    const columns = CYCLE_NAMES.map((name) => ({ name, unit: CYCLE_BOUNDS[name].unit }));
    const { rows, place } = await readTable(argv.cycles, columns, tableOptions(argv));
    const cycles = rows as Cycle[];
    cycles.forEach((cycle, row) => checkCycle(cycle, place(row)));
    const outside = cycles.flatMap((cycle, row) => (isInsideBounds(cycle) ? [] : [row]));
    if (outside.length > 0) {
      const others = outside.length > 1 ? ` and ${outside.length - 1} more` : '';
      note(
        `${place(outside[0])}${others}: outside the paper's bounds, where the deformation is not calibrated.`,
      );
    }

    const names = outputNames(argv.thickness);
    const bar = progressBar('Simulating', cycles.length);
    const table = cycles.map((cycle, row) => {
      bar.update(row);
      const outputs = simulate(cycle, argv.thickness);
      return [...CYCLE_NAMES.map((name) => cycle[name]), ...names.map((name) => outputs[name])];
    });
    bar.stop();
    printTable([...CYCLE_NAMES, ...names], table, argv.json);
  },
};
