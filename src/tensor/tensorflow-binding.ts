/** The interface of the native binding of `@tensorflow/tfjs-node-gpu`. */

/** TensorFlow's numbers for data types. */
export const DataType = { float32: 1, float64: 2, int32: 3, int64: 9, bool: 10 } as const;
/** TensorFlow's numbers for the kinds of an op's attributes. */
export const AttributeKind = { int: 1, bool: 3, type: 4 } as const;

export interface Attribute {
  name: string;
  type: number;
  value: number | boolean;
}

export interface Output {
  id: number;
  shape: number[];
  dtype: number;
}

export interface Binding {
  readonly TF_Version: string;
  createTensor(shape: readonly number[], dtype: number, values: Float32Array | Int32Array): number;
  deleteTensor(id: number): void;
  tensorDataSync(id: number): Float32Array;
  executeOp(name: string, attributes: readonly Attribute[], inputs: number[], outputCount: number): Output[];
  isUsingGpuDevice(): boolean;
  getNumOfTensors(): number;
}
