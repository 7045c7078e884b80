import { clamp } from '../support/vectors.js';
import type { Choice, ChoiceParameter, Parameter, RangeParameter } from './types.js';

/** One parameter's map between its values and its coordinate. A choice's number is its index. */
export interface Axis {
  readonly isChoice: boolean;
  /** Whether its levels come from a list, and so may be unevenly spaced. */
  readonly isListed: boolean;
  /** How many values it takes: Infinity when it is continuous, and 1 when it is held. */
  readonly levels: number;
  /** The highest coordinate that it takes: below 1 when its steps stop short of `max`, and 0 when it is held. */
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
export function decimals(value: number): number {
  const [digits, exponent] = value.toExponential().split('e');
  return Math.max(0, (digits.split('.')[1]?.length ?? 0) - Number(exponent));
}

/** What a length of 1 in a parameter's coordinate is in its own unit, or in natural logarithms on a log scale. */
export function widthOf(parameter: Parameter): number {
  if (parameter.kind === 'choice') return 1;
  const { min, max, log } = parameter;
  // A held parameter has no range, so its own size stands in for one.
  return (log ? Math.log(max) - Math.log(min) : max - min || Math.abs(min)) || 1;
}

/** The values that a range is limited to, ascending. */
interface Levels {
  readonly count: number;
  valueAt(level: number): number;
  nearest(value: number): number;
}

class Steps implements Levels {
  readonly count: number;
  /** The power of ten that makes every level a whole number, or 0 if none does so exactly. */
  private readonly power: number;

  constructor(
    private readonly min: number,
    private readonly max: number,
    private readonly step: number,
  ) {
    const digits = Math.max(decimals(min), decimals(step));
    const power = Number(`1e${digits}`);
    this.power = digits <= 22 && Math.max(-min, max) * power < 1e15 ? power : 0;
    const roundoff = 1e-9 + (4 * Number.EPSILON * Math.max(-min, max)) / step;
    this.count = Math.floor((max - min) / step + roundoff) + 1;
  }

  valueAt(level: number): number {
    const value = this.min + level * this.step;
    // Adding 0 turns −0 into 0.
    return Math.min(this.max, this.power ? Math.round(value * this.power) / this.power + 0 : value);
  }

  nearest(value: number): number {
    return clamp(Math.round((value - this.min) / this.step), 0, this.count - 1);
  }
}

function listedLevels(values: readonly number[], log: boolean): Levels {
  const middles = values
    .slice(1)
    .map((above, level) => (log ? Math.sqrt(above) * Math.sqrt(values[level]) : (above + values[level]) / 2));
  return {
    count: values.length,
    valueAt: (level) => values[level],
    nearest(value) {
      let [low, high] = [0, middles.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (value > middles[middle]) low = middle + 1;
        else high = middle;
      }
      return low;
    },
  };
}

class RangeAxis implements Axis {
  readonly isChoice = false;
  readonly isListed: boolean;
  readonly levels: number;
  readonly top: number;
  private readonly min: number;
  private readonly max: number;
  private readonly log: boolean;
  private readonly width: number;
  private readonly grid?: Levels;
  /** The coordinate of 0, which must come back exactly, since `x == 0` forgives no rounding. */
  private readonly zero: number;

  constructor(parameter: RangeParameter) {
    const { min, max, log, step, values } = parameter;
    [this.min, this.max, this.log, this.width] = [min, max, log, widthOf(parameter)];
    this.isListed = values !== undefined;
    this.grid = values ? listedLevels(values, log) : step ? new Steps(min, max, step) : undefined;
    this.levels = this.grid?.count ?? Infinity;
    this.top = this.grid ? this.atLevel(this.levels - 1) : 1;
    this.zero = log ? NaN : this.toCoordinate(0);
  }

  private between(coordinate: number): number {
    if (coordinate === 0) return this.min;
    const isHeld = this.min === this.max;
    if (coordinate === 1 && !isHeld) return this.max;
    if (coordinate === this.zero) return 0;
    const offset = coordinate * this.width;
    const value = this.log ? Math.exp(Math.log(this.min) + offset) : this.min + offset;
    return coordinate > 0 && coordinate < 1 && !isHeld ? clamp(value, this.min, this.max) : value;
  }

  toCoordinate(value: number): number {
    return (this.log ? Math.log(value) - Math.log(this.min) : value - this.min) / this.width;
  }

  toNumber(coordinate: number): number {
    const value = this.between(coordinate);
    if (!this.grid) return value;
    const onLevel = this.grid.valueAt(this.grid.nearest(value));
    return Math.abs(value - onLevel) <= 1e-14 * (Math.abs(this.min) + Math.abs(value)) * (this.log ? 100 : 1)
      ? onLevel
      : value;
  }

  toValue(coordinate: number): number {
    const value = this.toNumber(coordinate);
    if (this.isListed ? this.snap(coordinate) === coordinate : coordinate === 0 || coordinate === 1)
      return value;
    for (const short of [0, Number(value.toPrecision(8)), Number(value.toPrecision(13))]) {
      if (this.toCoordinate(short) === coordinate) return short;
    }
    return value;
  }

  slope(coordinate: number): number {
    return this.log ? this.width * this.between(coordinate) : this.width;
  }

  levelAt(coordinate: number): number {
    return this.grid!.nearest(this.between(coordinate));
  }

  atLevel(level: number): number {
    return this.toCoordinate(this.grid!.valueAt(level));
  }

  snap(coordinate: number): number {
    return this.grid ? this.atLevel(this.levelAt(coordinate)) : clamp(coordinate, 0, 1);
  }

  spread(fraction: number): number {
    if (!this.grid) return fraction;
    // Steps crowd together at the top of a log scale.
    return this.log && !this.isListed
      ? this.snap(fraction)
      : this.atLevel(Math.min(Math.floor(fraction * this.levels), this.levels - 1));
  }
}

function choiceAxis({ choices }: ChoiceParameter): Axis {
  const top = choices.length - 1;
  const snap = (coordinate: number): number => clamp(Math.round(coordinate), 0, top);
  return {
    isChoice: true,
    isListed: false,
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
