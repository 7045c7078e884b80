import { axisOf, widthOf } from '../../problem/axis.js';
import type { Box, Parameter, Point } from '../../problem/types.js';
import { constant, tf, type Tensor } from '../../tensor/index.js';

/** Two different choices are then a distance of 1 apart, like the two ends of a range. */
const CHOICE_WEIGHT = Math.SQRT1_2;

/** Runs may overhang the box by this share of it, as a measured setting does, before the model looks wider. */
const OVERHANG = 0.25;
/** A lone run this many widths from the rest is more likely a typo than a reason to look wider. */
const LONE_GAP = 2;

/** The coordinates that the model scales to 0 and 1: the box, or under narrowed bounds the hull of box and runs. */
function windowOf(parameter: Parameter, coordinates: number[]): [number, number] {
  if (parameter.kind === 'choice') return [0, 1];
  const top = parameter.min < parameter.max ? 1 : 0;
  const sorted = Float64Array.of(0, 0, top, top, ...coordinates).sort();
  const [inner, outer] = [1, 0].map((rank) => [sorted[rank], sorted[sorted.length - 1 - rank]]);
  const reach = LONE_GAP * (inner[1] - inner[0]) || Infinity;
  const [from, to] = outer.map((end, side) => (Math.abs(end - inner[side]) > reach ? inner[side] : end));
  return to - from > top * (1 + OVERHANG) ? [from, to] : [0, 1];
}

/** The columns that the correlation function sees: one for a range, and one for each choice. */
export class Features {
  /** For each column, the index of its parameter. */
  readonly owners: number[] = [];
  /** For each parameter, the index of its first column. */
  private readonly starts: number[] = [];

  /** With the bounds of their windows. */
  readonly parameters: readonly Parameter[];
  private readonly windows: [number, number][];

  constructor(parameters: readonly Parameter[], runs: readonly Point[], window?: Box) {
    this.windows = parameters.map((parameter, index) =>
      window && parameter.kind === 'range' && window.lower[index] < window.upper[index]
        ? [window.lower[index], window.upper[index]]
        : windowOf(
            parameter,
            runs.map((point) => point[index]),
          ),
    );
    this.parameters = parameters.map((parameter, index) => {
      const [min, max] = this.windows[index].map((end) => axisOf(parameter).toNumber(end));
      return parameter.kind === 'range' ? { ...parameter, min, max } : parameter;
    });
    parameters.forEach((parameter, index) => {
      this.starts.push(this.owners.length);
      const columns = parameter.kind === 'choice' ? parameter.choices.length : 1;
      for (let column = 0; column < columns; column++) this.owners.push(index);
    });
  }

  get width(): number {
    return this.owners.length;
  }

  /** Writes one coordinate of a point into a zeroed [rows, width] matrix. */
  write(matrix: Float64Array, row: number, parameter: number, coordinate: number): void {
    const start = row * this.width + this.starts[parameter];
    if (this.parameters[parameter].kind === 'choice') matrix[start + coordinate] = CHOICE_WEIGHT;
    else matrix[start] = (coordinate - this.windows[parameter][0]) / this.windowWidth(parameter);
  }

  private windowWidth(parameter: number): number {
    return this.windows[parameter][1] - this.windows[parameter][0];
  }

  /** A graph from these features to those with other windows. */
  graphInto(other: Features): (x: Tensor) => Tensor {
    if (other === this) return (x) => x;
    const scales = constant(this.owners.map((owner) => this.windowWidth(owner) / other.windowWidth(owner)));
    const shifts = constant(
      this.owners.map(
        (owner) => (this.windows[owner][0] - other.windows[owner][0]) / other.windowWidth(owner),
      ),
    );
    return (x) => tf.add(tf.mul(x, scales), shifts);
  }

  /** A [points, width] tensor. */
  encode(points: readonly Point[]): Tensor {
    return constant(this.matrixOf(points), [points.length, this.width]);
  }

  matrixOf(points: readonly Point[]): Float64Array {
    const matrix = new Float64Array(points.length * this.width);
    for (let row = 0; row < points.length; row++) {
      for (let index = 0; index < this.parameters.length; index++) {
        this.write(matrix, row, index, points[row][index]);
      }
    }
    return matrix;
  }

  /** One row of a gradient in the columns, as a gradient in the point's coordinates. Choices have none. */
  pointGradient(matrix: Float64Array, row: number): Float64Array {
    const gradient = new Float64Array(this.parameters.length);
    for (let index = 0; index < gradient.length; index++) {
      if (this.parameters[index].kind === 'range')
        gradient[index] = matrix[row * this.width + this.starts[index]] / this.windowWidth(index);
    }
    return gradient;
  }

  /** The same encoding as a graph, from rows in the parameters' own units with choices by index. */
  fromOwnUnits(x: Tensor): Tensor {
    const columns = tf.split(x, this.parameters.length, 1).map((column, index) => {
      const parameter = this.parameters[index];
      if (parameter.kind === 'choice') {
        const matches = tf.equal(column, constant(parameter.choices.map((_, choice) => choice)));
        const weights = constant(parameter.choices.map(() => CHOICE_WEIGHT));
        // Adding the zeroed column keeps it on the tape, so its gradient is 0 and not an error.
        return tf.add(tf.mul(tf.cast(matches, 'float32'), weights), tf.mul(column, constant(0)));
      }
      const scaled = parameter.log ? tf.log(column) : column;
      const origin = parameter.log ? Math.log(parameter.min) : parameter.min;
      return tf.div(tf.sub(scaled, constant(origin)), constant(widthOf(parameter)));
    });
    return tf.concat(columns, 1);
  }
}
