import { execFile, type ExecFileOptions } from 'node:child_process';
import { CorboError } from '../../support/errors.js';

export interface Outcome {
  /** Why the program failed, if it did. */
  failure?: string;
  /** Whether it could not even start. */
  isMissing: boolean;
  stdout: string;
  stderr: string;
}

const LINES_QUOTED = 12;

export function runProgram(program: string, args: string[], options: ExecFileOptions = {}): Promise<Outcome> {
  return new Promise((resolve) => {
    const child = execFile(
      program,
      args,
      { maxBuffer: 1 << 28, ...options, encoding: 'utf8' },
      (error, stdout, stderr) => {
        const ending = error?.signal ? `was ended by ${error.signal}` : `exited with ${error?.code}`;
        const lastLines = stderr.trim().split('\n').slice(-LINES_QUOTED).join('\n');
        const failure = error ? `${program} ${ending}${lastLines ? `:\n${lastLines}` : '.'}` : undefined;
        resolve({ failure, isMissing: error?.code === 'ENOENT' || error?.code === 'EACCES', stdout, stderr });
      },
    );
    child.stdin?.end();
  });
}

export function setupError(message: string): CorboError {
  return new CorboError(
    'backend',
    `${message}\nNothing was changed, and the backend "wasm" works as before.`,
  );
}

export async function runNpm(args: string[], cwd: string): Promise<Outcome> {
  // On Windows npm is a batch file. The arguments are corbo's own, and hold no path.
  const outcome = await runProgram('npm', args, { cwd, shell: process.platform === 'win32' });
  if (outcome.isMissing) throw setupError('npm is not on the PATH, and it fetches the binding. Install npm.');
  return outcome;
}
