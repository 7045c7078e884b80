import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { packagePath } from '../../src/node/paths.js';

/** The built command. `npm test` builds it first. */
export const CLI = packagePath('dist', 'cli', 'main.js');

export interface CliResult {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Runs `corbo` to its end. */
export function runCli(
  args: readonly string[],
  options: Pick<SpawnSyncOptions, 'cwd' | 'env' | 'input' | 'timeout'> = {},
): CliResult {
  const { status, stdout, stderr, error } = spawnSync(process.execPath, [CLI, ...args], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    timeout: 110_000,
    ...options,
  });
  // A command that refuses its arguments may end before it has read its input.
  if (error && (error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  return { status, stdout, stderr };
}
