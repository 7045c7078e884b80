import { clamp } from '../support/vectors.js';
import type { Choice, ChoiceParameter, Parameter, RangeParameter } from './types.js';

/** One parameter's map between its values and its coordinate. A choice's number is its index. */
export interface Axis {
  readonly isChoice: boolean;
  /** How many values it takes: Infinity when it is continuous. */
  readonly levels: number;
  /** The highest coordinate that it takes: below 1 when its steps stop short of `max`. */
  readonly top: number;
  toCoordinate(value: number): number;
  /** Quick, and exact on steps and bounds. */
  toNumber(coordinate: number): number;
  /** As `toNumber`, but a short decimal comes back as it was given. */
  toValue(coordinate: number): Choice;
  /** The derivative of `toNumber`. */
  slope(coordinate: number): number;
  /** The nearest of the levels. Not for a continuous axis. */
  levelAt(coordinate: number): number;
  atLevel(level: number): number;
  /** The nearest coordinate that it takes. */
  snap(coordinate: number): number;
  /** The coordinate at a fraction in [0, 1) of the way along, with a fair share for each level. */
  spread(fraction: number): number;
}

/** The number of digits after the decimal point. */
function decimals(value: number): number {
  const [digits, exponent] = value.toExponential().split('e');
  return Math.max(0, (digits.split('.')[1]?.length ?? 0) - Number(exponent));
}

class RangeAxis implements Axis {
  readonly isChoice = false;
  readonly levels: number = Infinity;
  readonly top: number = 1;
  private readonly min: number;
  private readonly max: number;
  private readonly log: boolean;
  private readonly width: number;
  private readonly step: number;
  /** The power of ten that makes every level a whole number, or 0 if none does so exactly. */
  private readonly power: number = 0;

  constructor({ min, max, log, step }: RangeParameter) {
    [this.min, this.max, this.log, this.step] = [min, max, log, step ?? 0];
    this.width = log ? Math.log(max) - Math.log(min) : max - min;
    if (step === undefined) return;
    const digits = Math.max(decimals(min), decimals(step));
    const power = Number(`1e${digits}`);
    if (digits <= 22 && Math.max(-min, max) * power < 1e15) this.power = power;
    const roundoff = 1e-9 + (4 * Number.EPSILON * Math.max(-min, max)) / step;
    this.levels = Math.floor((max - min) / step + roundoff) + 1;
    this.top = this.atLevel(this.levels - 1);
  }

  private levelValue(level: number): number {
    const value = this.min + level * this.step;
    // Adding 0 turns −0 into 0.
    return Math.min(this.max, this.power ? Math.round(value * this.power) / this.power + 0 : value);
  }

  private between(coordinate: number): number {
    if (coordinate === 0) return this.min;
    if (coordinate === 1) return this.max;
    const offset = coordinate * this.width;
    const value = this.log ? Math.exp(Math.log(this.min) + offset) : this.min + offset;
    return coordinate > 0 && coordinate < 1 ? clamp(value, this.min, this.max) : value;
  }

  toCoordinate(value: number): number {
    return (this.log ? Math.log(value) - Math.log(this.min) : value - this.min) / this.width;
  }

  toNumber(coordinate: number): number {
    const value = this.between(coordinate);
    if (this.step === 0) return value;
    const level = clamp(Math.round((value - this.min) / this.step), 0, this.levels - 1);
    const onStep = this.levelValue(level);
    return Math.abs(value - onStep) <= 1e-14 * (Math.abs(this.min) + Math.abs(value)) * (this.log ? 100 : 1)
      ? onStep
      : value;
  }

  toValue(coordinate: number): number {
    const value = this.toNumber(coordinate);
    if (coordinate === 0 || coordinate === 1) return value;
    for (const short of [0, Number(value.toPrecision(8)), Number(value.toPrecision(13))]) {
      if (this.toCoordinate(short) === coordinate) return short;
    }
    return value;
  }

  slope(coordinate: number): number {
    return this.log ? this.width * this.between(coordinate) : this.width;
  }

  levelAt(coordinate: number): number {
    return clamp(Math.round((this.between(coordinate) - this.min) / this.step), 0, this.levels - 1);
  }

  atLevel(level: number): number {
    return this.toCoordinate(this.levelValue(level));
  }

  snap(coordinate: number): number {
    return this.step === 0 ? clamp(coordinate, 0, 1) : this.atLevel(this.levelAt(coordinate));
  }

  spread(fraction: number): number {
    if (this.step === 0) return fraction;
    return this.log
      ? this.snap(fraction)
      : this.atLevel(Math.min(Math.floor(fraction * this.levels), this.levels - 1));
  }
}

function choiceAxis({ choices }: ChoiceParameter): Axis {
  const top = choices.length - 1;
  const snap = (coordinate: number): number => clamp(Math.round(coordinate), 0, top);
  return {
    isChoice: true,
    levels: choices.length,
    top,
    toCoordinate: (index) => index,
    toNumber: snap,
    toValue: (coordinate) => choices[snap(coordinate)],
    slope: () => 0,
    levelAt: snap,
    atLevel: (level) => level,
    snap,
    spread: (fraction) => Math.min(Math.floor(fraction * choices.length), top),
  };
}

export function axisOf(parameter: Parameter): Axis {
  return parameter.kind === 'range' ? new RangeAxis(parameter) : choiceAxis(parameter);
}
