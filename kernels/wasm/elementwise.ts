// Element-wise loops. `src/tensor/wasm/kernels/elementwise.ts` lists the operations in the same order.
import { sinh } from './sinh';

enum Unary {
  Neg,
  Abs,
  Sign,
  Square,
  Sqrt,
  Rsqrt,
  Reciprocal,
  Exp,
  Expm1,
  Log,
  Log1p,
  Sin,
  Cos,
  Tan,
  Asin,
  Acos,
  Atan,
  Sinh,
  Cosh,
  Tanh,
  Asinh,
  Acosh,
  Atanh,
  Sigmoid,
  Softplus,
  Relu,
  Floor,
  Ceil,
  Round,
  Truncate,
  IsNan,
  IsInf,
  IsFinite,
  IsZero,
  IsNonZero,
}

enum Binary {
  Add,
  Sub,
  Multiply,
  Divide,
  Maximum,
  Minimum,
  SquaredDifference,
  Pow,
  FloorDivide,
  Equal,
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  And,
  Or,
  Step,
}

function applyUnary(op: Unary, x: f64): f64 {
  switch (op) {
    case Unary.Abs:
      return abs(x);
    case Unary.Sign:
      return Math.sign(x);
    case Unary.Rsqrt:
      return 1 / sqrt(x);
    case Unary.Reciprocal:
      return 1 / x;
    case Unary.Exp:
      return Math.exp(x);
    case Unary.Expm1:
      return Math.expm1(x);
    case Unary.Log:
      return Math.log(x);
    case Unary.Log1p:
      return Math.log1p(x);
    case Unary.Sin:
      return Math.sin(x);
    case Unary.Cos:
      return Math.cos(x);
    case Unary.Tan:
      return Math.tan(x);
    case Unary.Asin:
      return Math.asin(x);
    case Unary.Acos:
      return Math.acos(x);
    case Unary.Atan:
      return Math.atan(x);
    case Unary.Cosh:
      return Math.cosh(x);
    case Unary.Tanh:
      return Math.tanh(x);
    case Unary.Asinh:
      return Math.asinh(x);
    case Unary.Acosh:
      return x < 1 ? NaN : Math.acosh(x);
    case Unary.Atanh:
      return Math.atanh(x);
    case Unary.Sigmoid:
      return 1 / (1 + Math.exp(-x));
    case Unary.Softplus:
      return max(x, 0) + Math.log1p(Math.exp(-abs(x)));
    case Unary.Floor:
      return floor(x);
    case Unary.Ceil:
      return ceil(x);
    case Unary.Round:
      return nearest(x);
    case Unary.Truncate:
      return f64(i32(x));
    case Unary.IsNan:
      return f64(isNaN(x));
    case Unary.IsInf:
      return f64(abs(x) == Infinity);
    case Unary.IsFinite:
      return f64(isFinite(x));
    case Unary.IsZero:
      return f64(x == 0);
    default:
      return f64(x != 0);
  }
}

function applyBinary(op: Binary, a: f64, b: f64): f64 {
  switch (op) {
    case Binary.Maximum:
      return max(a, b);
    case Binary.Minimum:
      return min(a, b);
    case Binary.SquaredDifference:
      return (a - b) * (a - b);
    case Binary.Pow:
      return Math.pow(a, b);
    case Binary.FloorDivide:
      return floor(a / b);
    case Binary.Equal:
      return f64(a == b);
    case Binary.NotEqual:
      return f64(a != b);
    case Binary.Less:
      return f64(a < b);
    case Binary.LessEqual:
      return f64(a <= b);
    case Binary.Greater:
      return f64(a > b);
    case Binary.GreaterEqual:
      return f64(a >= b);
    case Binary.And:
      return f64(a != 0 && b != 0);
    case Binary.Or:
      return f64(a != 0 || b != 0);
    default:
      return isNaN(a) ? a : a > 0 ? 1 : b;
  }
}

/** The most common operations take two numbers at a time. `low` and `high` bound a clip, and NaN passes it. */
function unaryOfPair(op: Unary, x: v128, low: v128, high: v128): v128 {
  if (op == Unary.Neg) return f64x2.neg(x);
  if (op == Unary.Square) return f64x2.mul(x, x);
  return op == Unary.Sqrt ? f64x2.sqrt(x) : f64x2.pmin(f64x2.pmax(x, low), high);
}

function unaryInPairs(op: Unary, count: usize, x: usize, out: usize, low: f64, high: f64): void {
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  const bytes = count << 3;
  let at: usize = 0;
  for (; at + 8 < bytes; at += 16)
    v128.store(out + at, inline.always(unaryOfPair(op, v128.load(x + at), lows, highs)));
  if (at < bytes)
    v128.store64_lane(out + at, inline.always(unaryOfPair(op, v128.load64_splat(x + at), lows, highs)), 0);
}

export function unary(op: Unary, count: usize, x: usize, out: usize): void {
  if (op == Unary.Sinh) return sinh(count, x, out);
  if (op == Unary.Relu) return clip(count, x, 0, Infinity, out);
  // A constant operation gives each loop a copy with no choice left in it.
  if (op == Unary.Neg) return inline.always(unaryInPairs(Unary.Neg, count, x, out, 0, 0));
  if (op == Unary.Square) return inline.always(unaryInPairs(Unary.Square, count, x, out, 0, 0));
  if (op == Unary.Sqrt) return inline.always(unaryInPairs(Unary.Sqrt, count, x, out, 0, 0));
  for (let at: usize = 0; at < count << 3; at += 8)
    store<f64>(out + at, inline.always(applyUnary(op, load<f64>(x + at))));
}

function binaryOfPairs(op: Binary, a: v128, b: v128): v128 {
  if (op == Binary.Add) return f64x2.add(a, b);
  if (op == Binary.Multiply) return f64x2.mul(a, b);
  return op == Binary.Sub ? f64x2.sub(a, b) : f64x2.div(a, b);
}

/** One row of the four operations of arithmetic. */
function arithmetic(
  op: Binary,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  out: usize,
  end: usize,
): void {
  const last = end - 8;
  if (aStep == 0) {
    const left = v128.load64_splat(a);
    for (; bStep != 0 && out < last; out += 16, b += 16)
      v128.store(out, inline.always(binaryOfPairs(op, left, v128.load(b))));
  } else if (bStep == 0) {
    const right = v128.load64_splat(b);
    for (; out < last; out += 16, a += 16)
      v128.store(out, inline.always(binaryOfPairs(op, v128.load(a), right)));
  } else {
    for (; out < last; out += 16, a += 16, b += 16)
      v128.store(out, inline.always(binaryOfPairs(op, v128.load(a), v128.load(b))));
  }
  for (; out < end; out += 8)
    v128.store64_lane(out, inline.always(binaryOfPairs(op, v128.load64_splat(a), v128.load64_splat(b))), 0);
}

function applyToRow(
  op: Binary,
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  out: usize,
  end: usize,
): void {
  for (; out < end; out += 8, a += aStep, b += bStep)
    store<f64>(out, inline.always(applyBinary(op, load<f64>(a), load<f64>(b))));
}

/** Fills a rows × columns matrix. Each operand has a step in bytes for rows, and one of 8 for columns: zero broadcasts. */
export function binary(
  op: Binary,
  rows: usize,
  columns: usize,
  a: usize,
  aRow: usize,
  aColumn: usize,
  b: usize,
  bRow: usize,
  bColumn: usize,
  out: usize,
): void {
  for (; rows > 0; rows--, a += aRow, b += bRow, out += columns << 3) {
    const end = out + (columns << 3);
    if (op == Binary.Add) inline.always(arithmetic(Binary.Add, a, aColumn, b, bColumn, out, end));
    else if (op == Binary.Multiply)
      inline.always(arithmetic(Binary.Multiply, a, aColumn, b, bColumn, out, end));
    else if (op == Binary.Sub) inline.always(arithmetic(Binary.Sub, a, aColumn, b, bColumn, out, end));
    else if (op == Binary.Divide) inline.always(arithmetic(Binary.Divide, a, aColumn, b, bColumn, out, end));
    else applyToRow(op, a, aColumn, b, bColumn, out, end);
  }
}

export function choose(count: usize, condition: usize, ifTrue: usize, ifFalse: usize, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 8) {
    store<f64>(out + at, load<f64>(select(ifTrue, ifFalse, load<f64>(condition + at) != 0) + at));
  }
}

export function clip(count: usize, x: usize, low: f64, high: f64, out: usize): void {
  inline.always(unaryInPairs(Unary.Relu, count, x, out, low, high));
}

export function fill(count: usize, value: f64, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 8) store<f64>(out + at, value);
}

export function copy(count: usize, source: usize, out: usize): void {
  memory.copy(out, source, count << 3);
}

/** Copies a rows × columns matrix. Steps are in bytes, and may be negative. */
export function copyMatrix(
  rows: usize,
  columns: usize,
  from: usize,
  fromRow: usize,
  fromColumn: usize,
  to: usize,
  toRow: usize,
  toColumn: usize,
): void {
  for (; rows > 0; rows--, from += fromRow, to += toRow) {
    for (
      let left = columns, source = from, target = to;
      left > 0;
      left--, source += fromColumn, target += toColumn
    )
      store<f64>(target, load<f64>(source));
  }
}

/** Sums a tensor [outer, count, inner] over its middle axis, in order. */
export function sumLines(outer: usize, count: usize, inner: usize, x: usize, out: usize): void {
  const step = inner << 3;
  for (; outer > 0; outer--, out += step) {
    const end = x + count * step;
    if (inner == 1) {
      let total: f64 = 0;
      for (; x < end; x += 8) total += load<f64>(x);
      store<f64>(out, total);
    } else {
      fill(inner, 0, out);
      for (; x < end; x += step) inline.always(arithmetic(Binary.Add, out, 8, x, 8, out, out + step));
    }
  }
}
