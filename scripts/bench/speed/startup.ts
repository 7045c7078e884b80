import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { figure, table } from '../markdown.js';
import { peerRuns } from '../optimisers.js';
import { initialDesign, toRows } from '../problems.js';
import { peerLaunch, requestLine, type Launch } from '../server.js';
import { HARTMANN, THREAD_COUNTS, timed, type Context, type Section } from './section.js';

const RUNS = 30;
const CLI = join(__dirname, '..', '..', '..', 'dist', 'cli', 'main.js');

async function leastSeconds(
  { command: [program, ...rest], environment }: Launch,
  input: string,
  repeats: number,
): Promise<number> {
  const env = { ...process.env, ...environment };
  const times: number[] = [];
  while (times.length < repeats) {
    times.push(await timed(() => execFileSync(program, rest, { env, input, stdio: 'pipe' })));
  }
  return Math.min(...times);
}

async function timeCommand(design: number[][], repeats: number): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), 'corbo-bench-'));
  try {
    const [problemFile, runsFile] = [join(folder, 'problem.yaml'), join(folder, 'runs.csv')];
    const rows = toRows(HARTMANN, design);
    writeFileSync(problemFile, JSON.stringify(HARTMANN.problem));
    writeFileSync(
      runsFile,
      [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells.join()}\n`).join(''),
    );
    return await leastSeconds(
      { command: [process.execPath, CLI, 'suggest', problemFile, runsFile] },
      '',
      repeats,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function startup({ python, quick }: Context): Promise<Section> {
  const repeats = quick ? 1 : 3;
  const design = initialDesign(HARTMANN, 0, RUNS);
  const ours = await timeCommand(design, repeats);
  const requests = requestLine('start', { seed: 0, ...peerRuns(HARTMANN, design) }) + requestLine('ask');
  let theirs = Infinity;
  for (const threads of THREAD_COUNTS) {
    theirs = Math.min(theirs, await leastSeconds(peerLaunch(python, 'optuna', threads), requests, repeats));
  }
  const rows = [
    ['`corbo suggest`', figure(ours)],
    ['Python imports Optuna and suggests once', figure(theirs)],
  ];
  return {
    title: 'A whole process',
    paragraphs: [
      `From start to exit, on ${RUNS} runs of \`hartmann6\`, the best of ${repeats} times.`,
      table(['', 'seconds'], rows),
    ],
    targets: [
      {
        name: "`corbo suggest` as a whole process: share of Optuna's time",
        relation: '≤',
        limit: 1 / 3,
        measured: ours / theirs,
      },
    ],
  };
}
