import type { Parameter, Point } from '../../problem/types.js';
import { constant, tf, type Tensor } from '../../tensor/index.js';

/** Two different choices are then a distance of 1 apart, like the two ends of a range. */
const CHOICE_WEIGHT = Math.SQRT1_2;

/** The columns that the correlation function sees: one for a range, and one for each choice. */
export class Features {
  /** For each column, the index of its parameter. */
  readonly owners: number[] = [];
  /** For each parameter, the index of its first column. */
  private readonly starts: number[] = [];

  constructor(readonly parameters: readonly Parameter[]) {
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
    else matrix[start] = coordinate;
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
        gradient[index] = matrix[row * this.width + this.starts[index]];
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
      return tf.div(tf.sub(scaled, constant(origin)), constant(spanOf(parameter)));
    });
    return tf.concat(columns, 1);
  }
}

/** What a length of 1 in a parameter's coordinate is in its own unit. */
export function spanOf(parameter: Parameter): number {
  if (parameter.kind === 'choice') return 1;
  return (parameter.log ? Math.log(parameter.max / parameter.min) : parameter.max - parameter.min) || 1;
}
