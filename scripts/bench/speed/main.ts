import { cpus, loadavg, totalmem } from 'node:os';
import yargs from 'yargs';
import { COMMON_FLAGS, listFlag, runCommand, save } from '../command.js';
import { figure, targetTable, type Target } from '../markdown.js';
import { CORBO, withServer } from '../server.js';
import { growth } from './growth.js';
import { kernels } from './kernels.js';
import { manyCandidates, manyRuns } from './memory.js';
import { scoring } from './scoring.js';
import { CORES, timed } from './section.js';
import { startup } from './startup.js';
import { suggestion } from './suggestion.js';

const PARTS = {
  suggestion,
  scoring,
  'many-candidates': manyCandidates,
  startup,
  'many-runs': manyRuns,
  kernels,
  growth,
};

const flags = yargs(process.argv.slice(2))
  .scriptName('npm run bench --')
  .usage('$0 [options]\n\nCompares the speed of corbo, Optuna, BoTorch and torch. Run it on an idle machine.')
  .options({
    only: listFlag(Object.keys(PARTS) as (keyof typeof PARTS)[], 'Only these parts'),
    quick: {
      type: 'boolean',
      default: false,
      describe: 'Small sizes, only to check that the benchmark works',
    },
    ...COMMON_FLAGS,
  })
  .version(false)
  .strict()
  .parseSync();

async function describeMachine(): Promise<string> {
  const load = figure(loadavg()[0], 2);
  const kernelsInUse = await withServer(CORBO, (server) => server.call<string>('kernelsInUse'));
  return (
    `${cpus()[0]?.model}, ${CORES} cores, ${figure(totalmem() / 1e9, 2)} GB, with a load of ${load} at the start. ` +
    `Node ${process.versions.node}. corbo's kernels: ${kernelsInUse}`
  );
}

runCommand(async () => {
  const report: string[] = [];
  const print = (...paragraphs: string[]): void => {
    report.push(...paragraphs);
    console.log(`${paragraphs.join('\n\n')}\n`);
  };
  print(flags.quick ? '# Speed (--quick: these figures mean nothing)' : '# Speed', await describeMachine());
  const targets: Target[] = [];
  for (const name of flags.only) {
    const seconds = await timed(async () => {
      const section = await PARTS[name](flags);
      print(`## ${section.title}`, ...section.paragraphs);
      targets.push(...section.targets);
    });
    console.error(`Measured ${name} in ${figure(seconds, 2)} s.\n`);
  }
  if (targets.length > 0) print('## Targets', targetTable(targets));
  save(flags.out, 'speed.md', report.join('\n\n'));
});
