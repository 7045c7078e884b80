/**
 * Measures `corbo score` on one and on ten million CSV rows: CPU time for each row, and peak memory.
 * Usage: npm run bench:stream [-- ROWS]
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { packagePath } from '../src/node/paths.js';
import { Random } from '../src/support/random.js';

const MOST_MEGABYTES = 500;
/** Start-up weighs more on the short table, so linear time gives a ratio under 1. */
const MOST_RATIO = 1.3;
const BLOCK_ROWS = 10_000;

function* candidates(rows: number): Generator<string> {
  const random = new Random(1);
  const between = (min: number, max: number): string => (min + (max - min) * random.uniform()).toFixed(4);
  const surface = (): string => ['abraded', 'etched', 'plasma'][random.integer(3)];
  const row = (): string => `${between(80, 160)},${between(20, 120)},${between(0.1, 0.6)},${surface()}\n`;
  yield 'temperature,time,thickness,surface\n';
  for (let done = 0; done < rows; done += BLOCK_ROWS) {
    yield Array.from({ length: Math.min(BLOCK_ROWS, rows - done) }, row).join('');
  }
}

async function measure(rows: number, folder: string): Promise<{ microseconds: number; megabytes: number }> {
  const [probe, usageFile] = [join(folder, 'probe.cjs'), join(folder, 'usage.json')];
  const record = `require('node:fs').writeFileSync(${JSON.stringify(usageFile)}, JSON.stringify(process.resourceUsage()))`;
  writeFileSync(probe, `process.on('exit', () => ${record});`);
  const example = ['problem.yaml', 'runs.csv'].map((name) => packagePath('examples', 'bonding', name));
  const args = ['--require', probe, packagePath('dist', 'cli', 'main.js'), 'score', ...example, '-'];
  const child = spawn(process.execPath, args, { stdio: ['pipe', 'pipe', 'inherit'] });
  let lines = 0;
  child.stdout.on('data', (chunk: Buffer) => {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
  });
  // If the command ends early the pipe breaks, and its status tells why.
  pipeline(candidates(rows), child.stdin).catch(() => {});
  const [status, signal] = await once(child, 'close');
  if (status !== 0 || lines !== rows + 1)
    throw new Error(`corbo exited with ${status ?? signal} after ${lines} lines.`);

  const usage: NodeJS.ResourceUsage = JSON.parse(readFileSync(usageFile, 'utf8'));
  const [microseconds, megabytes] = [(usage.userCPUTime + usage.systemCPUTime) / rows, usage.maxRSS / 1024];
  console.log(`${rows} rows: ${microseconds.toFixed(2)} µs of CPU a row, ${megabytes.toFixed(0)} MB at most`);
  return { microseconds, megabytes };
}

async function main(rows: number): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'corbo-stream-'));
  try {
    const short = await measure(Math.ceil(rows / 10), folder);
    const long = await measure(rows, folder);
    const ratio = long.microseconds / short.microseconds;
    console.log(`Time for a row, long table over short: ${ratio.toFixed(2)}`);
    if (long.megabytes >= MOST_MEGABYTES || ratio > MOST_RATIO) {
      throw new Error(`The targets are under ${MOST_MEGABYTES} MB and a ratio of at most ${MOST_RATIO}.`);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

void main(Number(process.argv[2] ?? 10_000_000));
