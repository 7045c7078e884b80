/** How a thread shares one WebAssembly job at a time with its workers. Workers load no other module of corbo's. */
import type { Exports } from '../platform.js';

/** Calls of one exported function over consecutive ranges of `count` items, each at most `span` long. */
export interface Job {
  name: string;
  count: number;
  span: number;
  threads: number;
  /** For `runTask`: the routine, its arguments' address, the scratch and its bytes for each thread. Otherwise arrays. */
  parameters: number[];
}

export function runRange(
  wasm: Exports,
  { name, count, span, parameters }: Job,
  start: number,
  thread: number,
): void {
  const end = Math.min(count, start + span);
  if (name === 'runTask')
    wasm.runTask(parameters[0], parameters[1], start, end, parameters[2] + thread * parameters[3]);
  else wasm[name](end - start, ...parameters.map((address) => address + 8 * start));
}

const [GENERATION, OPEN, ACTIVE, NEXT_THREAD, NEXT_TASK, FAILED] = [0, 1, 2, 3, 4, 5];
const FLAG_BYTES = 64;
/** Jobs come in bursts, and waking a sleeping thread takes as long as a small job does. */
const SPINS = 30_000;

export class Board {
  private readonly flags: Int32Array;
  private readonly posted: Float64Array;
  private readonly names: string[];

  constructor(
    private readonly wasm: Exports,
    private readonly memory: WebAssembly.Memory,
    readonly buffer = new SharedArrayBuffer(512),
  ) {
    this.flags = new Int32Array(buffer, 0, FLAG_BYTES / 4);
    this.posted = new Float64Array(buffer, FLAG_BYTES);
    this.names = Object.keys(wasm);
  }

  /** Shares a job with the workers that join before it is done, so it never waits for one that is still starting. */
  share(job: Job): void {
    const { flags } = this;
    const { name, count, span, threads, parameters } = job;
    const bytes = this.memory.buffer.byteLength;
    this.posted.set([
      bytes,
      this.names.indexOf(name),
      count,
      span,
      threads,
      parameters.length,
      ...parameters,
    ]);
    flags[NEXT_THREAD] = 1;
    flags[NEXT_TASK] = flags[FAILED] = 0;
    Atomics.store(flags, OPEN, 1);
    Atomics.add(flags, GENERATION, 1);
    Atomics.notify(flags, GENERATION, threads - 1);
    try {
      this.takeTasks(job, 0);
    } finally {
      Atomics.store(flags, OPEN, 0);
      for (let active; (active = Atomics.load(flags, ACTIVE)) > 0;) this.awaitChange(ACTIVE, active);
    }
    if (flags[FAILED]) throw new Error(`The kernel ${name} failed in a worker thread.`);
  }

  /** A worker's main loop. */
  serve(): never {
    const { flags } = this;
    for (;;) {
      const generation = Atomics.load(flags, GENERATION);
      Atomics.add(flags, ACTIVE, 1);
      try {
        if (Atomics.load(flags, OPEN)) this.help();
      } catch {
        Atomics.store(flags, FAILED, 1);
      }
      Atomics.sub(flags, ACTIVE, 1);
      Atomics.notify(flags, ACTIVE);
      this.awaitChange(GENERATION, generation);
    }
  }

  private help(): void {
    const [bytes, index, count, span, threads, length] = this.posted;
    const thread = Atomics.add(this.flags, NEXT_THREAD, 1);
    if (thread >= threads) return;
    // A thread learns late that another has grown the memory, unless it asks.
    if (this.memory.buffer.byteLength < bytes) this.memory.grow(0);
    const parameters = [...this.posted.subarray(6, 6 + length)];
    this.takeTasks({ name: this.names[index], count, span, threads, parameters }, thread);
  }

  private takeTasks(job: Job, thread: number): void {
    for (let start; (start = job.span * Atomics.add(this.flags, NEXT_TASK, 1)) < job.count;) {
      runRange(this.wasm, job, start, thread);
    }
  }

  private awaitChange(flag: number, value: number): void {
    for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(this.flags, flag) !== value) return;
    Atomics.wait(this.flags, flag, value);
  }
}
