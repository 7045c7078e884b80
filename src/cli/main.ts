#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import yargs from 'yargs/yargs';
import { CorboError } from '../support/errors.js';
import { packagePath } from '../node/paths.js';
import { amendCommand } from './commands/amend.js';
import { askCommand } from './commands/ask.js';
import { bestCommand } from './commands/best.js';
import { cureCommand } from './commands/cure.js';
import { exportCommand } from './commands/export.js';
import { gpuCommand } from './commands/gpu.js';
import { importCommand } from './commands/import.js';
import { reportCommand } from './commands/report.js';
import { runCommand } from './commands/run.js';
import { tellCommand } from './commands/tell.js';
import { fitCommand } from './commands/fit.js';
import { infoCommand } from './commands/info.js';
import { initCommand } from './commands/init.js';
import { scoreCommand } from './commands/score.js';
import { suggestCommand } from './commands/suggest.js';
import { note } from './print.js';
import { hideDashes, refuseRepeats, restoreDashes, usageError } from './usage.js';

async function main(args: string[]): Promise<void> {
  const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string };
  const parser = yargs(hideDashes(args));
  // A command's file imports only light modules, and its handler loads the rest, so start-up stays short.
  await parser
    .scriptName('corbo')
    .usage('Finds the best settings that meet your measured limits, in the fewest runs.\n\n$0 <command>')
    .example('$0 init runs.csv > problem.yaml', 'Draft a problem from a table of past runs')
    .example('$0 suggest problem.yaml runs.csv', 'Get the next experiment')
    .example('$0 suggest --help', "Read a command's flags and examples")
    .command(initCommand)
    .command(suggestCommand)
    .command(scoreCommand)
    .command(fitCommand)
    .command(reportCommand)
    .command(runCommand)
    .command(askCommand)
    .command(tellCommand)
    .command(bestCommand)
    .command(exportCommand)
    .command(importCommand)
    .command(amendCommand)
    .command(cureCommand)
    .command(gpuCommand)
    .command(infoCommand)
    .demandCommand(1, 'Name a command')
    .parserConfiguration({ 'populate--': true, 'parse-positional-numbers': false, 'dot-notation': false })
    .strict()
    .middleware(restoreDashes, true)
    .middleware((argv) => refuseRepeats(argv, parser), true)
    .middleware(async ({ help, version }) => {
      if (!help && !version) await import('../node/install.js');
    })
    .detectLocale(false)
    .version(version)
    .alias('help', 'h')
    .wrap(Math.min(110, process.stdout.columns || 110))
    .exitProcess(false)
    .fail((complaint: string | null, error: Error | undefined) => {
      throw complaint ? usageError(complaint, parser, args) : error;
    })
    .parseAsync();
}

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` closed the pipe early, which is no error.
  if (error.code === 'EPIPE') process.exit();
  note(`corbo: The output cannot be written: ${error.message}. Check the disk, and run the command again.`);
  process.exit(2);
});
// The work goes on if standard error is closed.
process.stderr.on('error', () => {});

// The process ends by itself, because `process.exit` would cut off output that is still on its way to a pipe.
main(process.argv.length > 2 ? process.argv.slice(2) : ['--help']).catch((error: unknown) => {
  process.exitCode = error instanceof CorboError ? 2 : 1;
  if (error instanceof CorboError) note(`corbo: ${error.message}`);
  else console.error('corbo: This is a fault in corbo. Please report it, with what follows.\n', error);
});
