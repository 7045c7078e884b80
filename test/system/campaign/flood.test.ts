import { describe, expect, it } from 'vitest';
import { LIMITS } from '../../../src/support/limits.js';
import { Workshop } from '../../runners/workshop.js';

describe('a simulator that prints gigabytes', () => {
  it.each([
    ['one endless line', 'head -c 2000000000 /dev/zero', '', /no result/],
    ['lines', 'yes "iteration 5: residual = 0.1" | head -c 1000000000', 'echo; echo loss=1', /^$/],
    ['errors', 'yes "warning: bad element" | head -c 500000000 >&2', 'exit 1', /code 1.*bad element/],
  ])('as %s takes bounded memory and disk', async (_, flood, end, reason) => {
    const shop = new Workshop();
    const script = `echo start; ${flood}; grep VmHWM /proc/$PPID/status > ../../peak; ${end}`;
    await shop.drive('--budget 1', ['sh', '-c', script]).ended;
    expect(shop.trials[0].state).not.toBe('pending');
    expect(shop.trials[0].reason ?? '').toMatch(reason);
    expect(Number(/\d+/.exec(shop.read('peak'))![0])).toBeLessThan(200 * 1024);

    const [stdout, stderr] = ['stdout', 'stderr'].map((name) => shop.read(`s.jsonl.trials/0001/${name}.log`));
    expect(Math.max(stdout.length, stderr.length)).toBeLessThanOrEqual(LIMITS.logBytes);
    expect(stdout.slice(0, 6)).toBe('start\n');
    expect(/corbo left out \d{9,} bytes/.test(stdout + stderr)).toBe(true);
    expect(stdout.endsWith('loss=1\n')).toBe(end.includes('loss'));
  });
});
