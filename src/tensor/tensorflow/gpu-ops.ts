/**
 * The TensorFlow ops that the backend may issue. Each has a float64 GPU kernel (for the logical ops, a boolean one)
 * in TensorFlow 2.9.1 and 2.22.0, and keeps no float64 argument in host memory. TensorFlow would run any other op
 * on the CPU without a word, and copy its data there and back.
 *
 * `scripts/gpu/check_registrations.py` checks this list against a release's own registry of kernels.
 */
// prettier-ignore
export const GPU_OPS = [
  'Abs', 'Acos', 'Acosh', 'Asin', 'Asinh', 'Atan', 'Atanh', 'Ceil', 'Cos', 'Cosh', 'Exp', 'Expm1', 'Floor',
  'IsFinite', 'IsInf', 'IsNan', 'Log', 'Log1p', 'Neg', 'Reciprocal', 'Rint', 'Rsqrt', 'Sign', 'Sin', 'Sinh', 'Sqrt',
  'Square', 'Tan', 'Tanh',

  'AddV2', 'Maximum', 'Minimum', 'Mul', 'Pow', 'RealDiv', 'SquaredDifference', 'Sub',

  'Equal', 'Greater', 'GreaterEqual', 'Less', 'LessEqual', 'NotEqual', 'LogicalAnd', 'LogicalNot', 'LogicalOr',
  'SelectV2',

  'All', 'Any', 'ArgMax', 'ArgMin', 'Cumsum', 'Max', 'Min', 'Prod', 'Sum', 'UnsortedSegmentSum',

  'Bitcast', 'Cast', 'ConcatV2', 'Fill', 'GatherV2', 'Pack', 'Pad', 'Reshape', 'ReverseV2', 'Slice', 'Tile',
  'Transpose', 'Unpack',

  'BatchMatMulV2', 'Cholesky', 'MatMul', 'MatrixDiagPart', 'MatrixSetDiag', 'MatrixTriangularSolve',
] as const;

export type GpuOp = (typeof GPU_OPS)[number];
