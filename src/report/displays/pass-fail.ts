import { isWithin, type Bounds } from '../../problem/bounds.js';
import { counted } from '../../support/wording.js';
import { chance, MISSING } from '../format.js';
import { markup, MET, MISSED, named } from '../markup.js';
import { jitterOf } from '../runs.js';
import type { Scale } from '../scales.js';
import type { Display } from './display.js';

const CHANCE_SCALE: Omit<Scale, 'title'> = {
  domain: [-0.06, 1.06],
  isLog: false,
  ticks: [0, 0.5, 1],
  label: (tick) => `${100 * tick}%`,
};

/**
 * An output of 0 or 1, of which `limit` lets one pass. A pass is drawn at 1 whichever value it has, and a
 * prediction is the chance of a pass, with no interval.
 */
export function passFailDisplay(name: string, limit: Bounds): Display {
  const passes = (value: number): boolean => isWithin(limit, value);
  // The model predicts the chance of a 1, so this also turns its prediction into the chance of a pass.
  const position = (value: number): number => (passes(1) ? value : 1 - value);
  return {
    value: (value) => (Number.isNaN(value) ? MISSING : passes(value) ? 'pass' : 'fail'),
    limitWords: () => ({ goal: 'pass', condition: 'a pass' }),
    margin: (_, value) => (passes(value) ? MET : MISSED),
    isOnLimit: () => false,
    trend: (_, rises) => ({
      words: markup`${rises ? 'pass' : 'fail'} ${named(name)}`,
      isTowardsLimit: !rises,
    }),

    accuracy({ observed, predicted }) {
      const count = observed.length;
      const right = observed.filter((value, row) => value === Math.round(predicted[row])).length;
      const passed = observed.filter(passes).length;
      return `It calls ${right} of ${counted(count, 'run')} right. Always guessing the commoner result would get ${Math.max(passed, count - passed)}. Passes and fails say little about where the edge lies, so confirm any setting near it.`;
    },

    range: ({ middle }) => ({ middle: position(middle), lower: position(middle), upper: position(middle) }),
    prediction: ({ middle }) => `${chance(middle)} to pass`,
    predictedMargin: (_, { middle }) => middle - 0.5,

    position,
    jitter: (run) => jitterOf(run),
    scale: () => ({
      title: name,
      domain: [-0.5, 1.5],
      isLog: false,
      ticks: [0, 1],
      label: (tick) => (tick ? 'pass' : 'fail'),
      limit: { min: 0.5, max: Infinity },
    }),
    predictionScale: () => ({ ...CHANCE_SCALE, title: `${name}: chance of a pass` }),
    accuracyAxis: () => ({ scale: { ...CHANCE_SCALE, title: 'predicted chance of a pass' }, perfect: [] }),
  };
}
