import { describe, expect, it } from 'vitest';
import type { Suspect } from '../../src/api/types.js';
import { doubtNotes } from '../../src/cli/doubts.js';
import { gainNote, isLittleLeft, stopNote } from '../../src/cli/gain-notes.js';
import { parseProblem } from '../../src/problem/problem.js';
import { toObservations } from '../../src/problem/runs.js';
import { cellCorrection } from '../../src/report/doubts.js';
import type { GainEvidence } from '../../src/report/gain.js';

const problem = parseProblem({
  parameters: { x: { min: 0, max: 20 } },
  maximize: 'lift',
  unit: 'N',
});

const slip: Suspect = {
  ...{ run: 3, output: 'lift', value: 512, predicted: 51, lower: 48.2345, upper: 53.789 },
  ...{ reason: 'surprising', likely: 51.2, isLeftOut: false },
};

describe('a doubt', () => {
  const doubting = { place: (run: number) => `line ${run + 2}`, correction: cellCorrection };

  it('gives the place, the prediction, the likely value, what the model did and the correction', () => {
    expect(doubtNotes(problem, [slip], doubting)).toEqual([
      'line 5: "lift" is 512 N, where the other runs predict 48 to 54. Is it a typing error for 51.2? ' +
        'The model takes it as true. If it is wrong, correct the cell or leave it empty.',
    ]);
  });

  it('takes few messages for many values, and still gives their places', () => {
    const code = { ...slip, value: -99, reason: 'code', isLeftOut: true } as const;
    const codes = Array.from({ length: 8 }, (_, run) => ({ ...code, run }));
    const notes = doubtNotes(problem, codes, doubting);
    expect(notes[0]).toMatch(/code for "no value". The model was fitted without it/);
    expect(notes.slice(5)).toEqual([
      expect.stringMatching(/^Check 3 more values: line 7 .*line 8 .*line 9 /),
    ]);
  });
});

describe('the gain that is left', () => {
  /** The lift rises to 100 at the last run, with a standard deviation near 6 in 20 runs. */
  const evidence = (gain: number, runs = 20): GainEvidence => {
    const rows = Array.from({ length: runs }, (_, x) => ({ x, lift: 101 - runs + x }));
    return { problem, observations: toObservations(problem, rows), gain };
  };

  it.each([
    [2, false, /improve lift by 2 N, on average\.$/],
    [0.02, true, /0.02 N.*only if small gains matter/],
    [0.001, true, /0.001 N.*unlikely to help much/],
    [1e-30, true, /expects no gain in lift.*unlikely to help much/],
  ])('is judged against the spread of the results: %d', (gain, isLittle, words) => {
    expect([isLittleLeft(evidence(gain)), gainNote(evidence(gain))]).toEqual([
      isLittle,
      expect.stringMatching(words),
    ]);
  });

  it.each([
    ['few runs', evidence(0.001, 6), /6 runs leave most settings unseen/],
    ['a poor model', { ...evidence(0.001), predictsPoorly: true }, /does not yet predict well/],
    ['a doubted value', { ...evidence(0.001), suspects: [{ ...slip, run: 0 }] }, /may be a mistake/],
    ['a study that still gains', { ...evidence(0.001), isInOrder: true }, /last few runs/],
  ])('is not called little after %s', (_, doubtful, words) => {
    expect(isLittleLeft(doubtful)).toBe(false);
    expect(gainNote(doubtful)).toMatch(words);
    expect(stopNote(doubtful, 0.25)).toMatch(words);
  });

  it('is not dwarfed by a wrong entry that the model left out', () => {
    const { observations, ...rest } = evidence(2);
    observations[3].outputs[0] = -99999;
    expect(isLittleLeft({ ...rest, observations })).toBe(true);
    expect(isLittleLeft({ ...rest, observations, suspects: [{ ...slip, isLeftOut: true }] })).toBe(false);
  });
});
