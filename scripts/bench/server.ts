import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';

/** How to start a process. */
export interface Launch {
  readonly command: readonly string[];
  readonly environment?: NodeJS.ProcessEnv;
  /** What to tell the user if it dies. */
  readonly remedy?: string;
}

/** Without these, glibc returns large blocks to the system, and the peers are slowed by page faults. */
const KEEP_FREED_MEMORY = { MALLOC_MMAP_THRESHOLD_: '4000000000', MALLOC_TRIM_THRESHOLD_: '4000000000' };

export function peerLaunch(
  python: string,
  peer: 'optuna' | 'botorch' | 'cobyla' | 'torch',
  threads: number,
): Launch {
  return {
    command: [python, join(__dirname, 'peers', 'server.py'), `${peer}_peer`],
    environment: { ...KEEP_FREED_MEMORY, OMP_NUM_THREADS: `${threads}`, MKL_NUM_THREADS: `${threads}` },
    remedy: 'Give --python or CORBO_BENCH_PYTHON a Python that has scripts/bench/peers/requirements.txt.',
  };
}

export const CORBO: Launch = { command: [process.execPath, join(__dirname, 'corbo-server.cjs')] };
export const CORBO_WITHOUT_ADDON: Launch = { ...CORBO, environment: { CORBO_NATIVE: '0' } };

export function requestLine(method: string, values: object = {}): string {
  return `${JSON.stringify({ method, arguments: values })}\n`;
}

/** A child process that answers each line of JSON with another. See peers/server.py. */
export class Server {
  private readonly child: ChildProcessByStdio<Writable, Readable, null>;
  private readonly replies: AsyncIterator<string>;
  private readonly closed: Promise<unknown>;

  constructor(private readonly launch: Launch) {
    const [program, ...rest] = launch.command;
    this.child = spawn(program, rest, {
      env: { ...process.env, ...launch.environment },
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    // A failure to start or to write shows in `call`, as the end of the replies.
    this.child.on('error', () => undefined);
    this.child.stdin.on('error', () => undefined);
    this.closed = new Promise((resolve) => this.child.on('close', resolve));
    this.replies = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
  }

  async call<Result = void>(method: string, values?: object): Promise<Result> {
    this.child.stdin.write(requestLine(method, values));
    const reply = await this.replies.next();
    if (reply.done) {
      const { command, remedy = 'Its own message is above.' } = this.launch;
      throw new Error(`"${command.join(' ')}" ended before it answered "${method}". ${remedy}`);
    }
    return JSON.parse(reply.value) as Result;
  }

  async stop(): Promise<void> {
    if (this.child.pid !== undefined) this.child.kill();
    await this.closed;
  }
}

/** Runs `use` with a fresh process, and ends the process afterwards. */
export async function withServer<Result>(
  launch: Launch,
  use: (server: Server) => Promise<Result>,
): Promise<Result> {
  const server = new Server(launch);
  try {
    return await use(server);
  } finally {
    await server.stop();
  }
}

/** Shares tasks among at most `jobs` processes. The results are in the tasks' order. */
export async function mapOnServers<Task, Result>(
  launch: Launch,
  jobs: number,
  tasks: readonly Task[],
  run: (server: Server, task: Task) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  let next = 0;
  const work = async (server: Server): Promise<void> => {
    try {
      for (let index = next++; index < tasks.length; index = next++) {
        results[index] = await run(server, tasks[index]);
      }
    } finally {
      // After a failure, the other processes take no new task.
      next = tasks.length;
    }
  };
  await Promise.all(Array.from({ length: Math.min(jobs, tasks.length) }, () => withServer(launch, work)));
  return results;
}
