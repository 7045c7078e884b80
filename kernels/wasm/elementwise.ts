// Element-wise loops. `src/tensor/wasm/kernels/elementwise.ts` lists the operations in the same order.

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
    case Unary.Neg:
      return -x;
    case Unary.Abs:
      return abs(x);
    case Unary.Sign:
      return Math.sign(x);
    case Unary.Square:
      return x * x;
    case Unary.Sqrt:
      return sqrt(x);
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
    case Unary.Sinh:
      return Math.sinh(x);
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
    case Unary.Relu:
      return max(x, 0);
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
    case Binary.Add:
      return a + b;
    case Binary.Sub:
      return a - b;
    case Binary.Multiply:
      return a * b;
    case Binary.Divide:
      return a / b;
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

export function unary(op: Unary, count: usize, x: usize, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 8)
    store<f64>(out + at, inline.always(applyUnary(op, load<f64>(x + at))));
}

/** Fills a rows × columns matrix. Each operand has a step in bytes for rows and for columns: zero broadcasts. */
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
  for (; rows > 0; rows--, a += aRow, b += bRow) {
    const end = out + (columns << 3);
    for (let left = a, right = b; out < end; out += 8, left += aColumn, right += bColumn) {
      store<f64>(out, inline.always(applyBinary(op, load<f64>(left), load<f64>(right))));
    }
  }
}

export function choose(count: usize, condition: usize, ifTrue: usize, ifFalse: usize, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 8) {
    store<f64>(out + at, load<f64>(select(ifTrue, ifFalse, load<f64>(condition + at) != 0) + at));
  }
}

export function clip(count: usize, x: usize, low: f64, high: f64, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 8)
    store<f64>(out + at, min(max(load<f64>(x + at), low), high));
}

export function fill(count: usize, value: f64, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 8) store<f64>(out + at, value);
}

export function copy(count: usize, source: usize, out: usize): void {
  memory.copy(out, source, count << 3);
}
