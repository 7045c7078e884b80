import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Highest } from '../../src/cli/highest.js';

it('the highest items are the start of a stable sort', () => {
  const keys = fc.array(fc.constantFrom(-Infinity, -2, -1, 0, 1, 2), { maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(keys, fc.integer({ min: 1, max: 12 }), (keys, count) => {
      const highest = new Highest<number>(count);
      keys.forEach((key, at) => highest.offer(key, () => at));
      const sorted = [...keys.keys()].sort((a, b) => keys[b] - keys[a] || a - b);
      expect(highest.items()).toEqual(sorted.slice(0, count));
    }),
    { seed: 1 },
  );
});
