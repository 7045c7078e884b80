import { expect, it } from 'vitest';
import { mapOnServers, peerLaunch, withServer } from '../../scripts/bench/server.js';

const DOUBLER = `require('readline').createInterface({ input: process.stdin })
  .on('line', (line) => console.log(JSON.stringify([2 * JSON.parse(line).arguments.value, process.pid])))`;

it('tasks are shared among processes, and their results keep their order', async () => {
  const launch = { command: [process.execPath, '-e', DOUBLER] };
  const replies = await mapOnServers(launch, 2, [1, 2, 3, 4, 5], (server, value) =>
    server.call<number[]>('double', { value }),
  );
  expect(replies.map(([doubled]) => doubled)).toEqual([2, 4, 6, 8, 10]);
  expect(new Set(replies.map(([, pid]) => pid)).size).toBe(2);
});

it('a Python that does not exist is reported with the remedy', async () => {
  const call = withServer(peerLaunch('no-such-python', 'optuna', 1), (server) => server.call('version'));
  await expect(call).rejects.toThrow(/no-such-python.*CORBO_BENCH_PYTHON/);
});
