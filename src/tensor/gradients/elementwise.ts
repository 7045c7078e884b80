/**
 * Gradients of tfjs's element-wise ops. tfjs keeps its own in a package that is slow to load, and some of them
 * round a constant to float32 (`clipByValue`) or ignore broadcasting (`maximum`).
 */
import { registerGradient, runOp } from '../engine/dispatch.js';
import { tf, type Tensor } from '../tf.js';
import { constant } from '../engine/values.js';
import { add, copy, div, mul, neg, sub } from '../ops/bare.js';

const onlyWhere = (condition: Tensor, x: Tensor): Tensor => tf.where(condition, x, tf.zerosLike(x));
const oneMinusSquare = (x: Tensor): Tensor => mul(sub(constant(1), x), add(constant(1), x));
const onePlusSquare = (x: Tensor): Tensor => add(constant(1), mul(x, x));

/** Sums a gradient over the axes along which `input` was broadcast. */
function unbroadcast(gradient: Tensor, { shape }: Tensor): Tensor {
  if (tf.util.arraysEqual(gradient.shape, shape)) return gradient;
  const axis = tf.backend_util.getReductionAxes(shape, gradient.shape);
  const x = axis.length > 0 ? runOp(tf.Sum, { x: gradient }, { axis, keepDims: true }) : gradient;
  return x.rank === shape.length ? x : runOp(tf.Reshape, { x }, { shape });
}

type Rule = (dy: Tensor, value: Tensor) => Tensor;

const byInput: Record<string, Rule> = {
  [tf.Abs]: (dy, x) => mul(dy, tf.sign(x)),
  [tf.Acos]: (dy, x) => neg(div(dy, tf.sqrt(oneMinusSquare(x)))),
  [tf.Acosh]: (dy, x) => div(dy, tf.sqrt(neg(oneMinusSquare(x)))),
  [tf.Asin]: (dy, x) => div(dy, tf.sqrt(oneMinusSquare(x))),
  [tf.Asinh]: (dy, x) => div(dy, tf.sqrt(onePlusSquare(x))),
  [tf.Atan]: (dy, x) => div(dy, onePlusSquare(x)),
  [tf.Atanh]: (dy, x) => div(dy, oneMinusSquare(x)),
  [tf.Cos]: (dy, x) => neg(mul(dy, tf.sin(x))),
  [tf.Cosh]: (dy, x) => mul(dy, tf.sinh(x)),
  [tf.Expm1]: (dy, x) => mul(dy, tf.exp(x)),
  [tf.Log]: (dy, x) => div(dy, x),
  [tf.Log1p]: (dy, x) => div(dy, add(x, constant(1))),
  [tf.Relu]: (dy, x) => mul(dy, tf.step(x)),
  [tf.Sigmoid]: (dy, x) => mul(dy, mul(tf.sigmoid(x), tf.sigmoid(neg(x)))),
  [tf.Sin]: (dy, x) => mul(dy, tf.cos(x)),
  [tf.Sinh]: (dy, x) => mul(dy, tf.cosh(x)),
  [tf.Softplus]: (dy, x) => mul(dy, tf.sigmoid(x)),
  [tf.Square]: (dy, x) => mul(dy, add(x, x)),
  [tf.Tanh]: (dy, x) => div(dy, tf.square(tf.cosh(x))),
};
for (const [kernelName, rule] of Object.entries(byInput)) {
  registerGradient({ kernelName, inputsToSave: ['x'], gradFunc: (dy, [x]) => ({ x: () => rule(dy, x) }) });
}

const byOutput: Record<string, Rule> = {
  [tf.Exp]: (dy, y) => mul(dy, y),
  [tf.Reciprocal]: (dy, y) => neg(mul(dy, mul(y, y))),
  [tf.Rsqrt]: (dy, y) => mul(mul(dy, constant(-0.5)), mul(y, mul(y, y))),
  [tf.Sqrt]: (dy, y) => div(dy, add(y, y)),
  [tf.Tan]: (dy, y) => mul(dy, onePlusSquare(y)),
};
for (const [kernelName, rule] of Object.entries(byOutput)) {
  registerGradient({ kernelName, outputsToSave: [true], gradFunc: (dy, [y]) => ({ x: () => rule(dy, y) }) });
}

for (const kernelName of [tf.Ceil, tf.Floor, tf.Round, tf.Sign, tf.Step, tf.OnesLike, tf.ZerosLike]) {
  registerGradient({ kernelName, gradFunc: (dy: Tensor) => ({ x: () => tf.zerosLike(dy) }) });
}
for (const kernelName of [tf.Identity, tf.Cast]) {
  registerGradient({ kernelName, gradFunc: (dy: Tensor) => ({ x: () => copy(dy) }) });
}
registerGradient({ kernelName: tf.Neg, gradFunc: (dy: Tensor) => ({ x: () => neg(dy) }) });

registerGradient({
  kernelName: tf.ClipByValue,
  inputsToSave: ['x'],
  outputsToSave: [true],
  gradFunc: (dy: Tensor, [x, y]) => ({ x: () => onlyWhere(tf.equal(x, y), dy) }),
});

type Partial = (dy: Tensor, a: Tensor, b: Tensor) => Tensor;

function registerBinary(kernelName: string, inA: Partial, inB: Partial, inputsToSave = ['a', 'b']): void {
  registerGradient({
    kernelName,
    inputsToSave,
    gradFunc: (dy: Tensor, [a, b], _, inputs: { a: Tensor; b: Tensor }) => ({
      a: () => unbroadcast(inA(dy, a, b), inputs.a),
      b: () => unbroadcast(inB(dy, a, b), inputs.b),
    }),
  });
}

registerBinary(tf.Add, copy, copy, []);
registerBinary(tf.Sub, copy, neg, []);
registerBinary(
  tf.Multiply,
  (dy, _, b) => mul(dy, b),
  (dy, a) => mul(dy, a),
);
registerBinary(
  tf.Pow,
  (dy, a, b) => mul(dy, mul(b, tf.pow(a, sub(b, constant(1))))),
  (dy, a, b) => mul(dy, mul(tf.pow(a, b), onlyWhere(tf.greater(a, 0), tf.log(a)))),
);
registerBinary(
  tf.Maximum,
  (dy, a, b) => onlyWhere(tf.greaterEqual(a, b), dy),
  (dy, a, b) => onlyWhere(tf.less(a, b), dy),
);
registerBinary(
  tf.Minimum,
  (dy, a, b) => onlyWhere(tf.lessEqual(a, b), dy),
  (dy, a, b) => onlyWhere(tf.greater(a, b), dy),
);
registerBinary(
  tf.SquaredDifference,
  (dy, a, b) => mul(add(dy, dy), sub(a, b)),
  (dy, a, b) => mul(add(dy, dy), sub(b, a)),
);

registerGradient({
  kernelName: tf.RealDiv,
  inputsToSave: ['b'],
  outputsToSave: [true],
  gradFunc: (dy: Tensor, [b, quotient], _, inputs: { a: Tensor }) => {
    const share = div(dy, b);
    return {
      a: () => unbroadcast(copy(share), inputs.a),
      b: () => neg(unbroadcast(mul(share, quotient), b)),
    };
  },
});

registerGradient({
  kernelName: tf.Select,
  inputsToSave: ['condition'],
  gradFunc: (dy: Tensor, [condition]) => ({
    t: () => runOp(tf.Select, { condition, t: dy, e: tf.zerosLike(dy) }),
    e: () => runOp(tf.Select, { condition, t: tf.zerosLike(dy), e: dy }),
  }),
});

registerGradient({
  kernelName: tf.AddN,
  gradFunc: (dy: Tensor, _, __, inputs: Tensor[]) => inputs.map(() => () => copy(dy)),
});
