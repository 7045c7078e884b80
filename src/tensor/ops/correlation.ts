import { registerGradient, runOp } from '../engine/dispatch.js';
import { tf, type Tensor } from '../tf.js';
import { checkShape } from './shapes.js';

/** The correlation functions, in the order in which the kernels number them. */
export const KERNEL_NAMES = ['matern52', 'matern32', 'gaussian'] as const;
export type KernelName = (typeof KERNEL_NAMES)[number];

/** `{ a, b }, { kernel }` → [m, n] */
export const Correlation = 'CorboCorrelation';
/** `{ a, b, dy }, { kernel, transposed }` → the gradient in `a`, [m, d]. `dy` is [m, n], or [n, m] if transposed. */
export const CorrelationGrad = 'CorboCorrelationGrad';
/** `{ x, diagonal }, { kernel }` → [n, n] */
export const SelfCorrelation = 'CorboSelfCorrelation';
/** `{ x, dy }, { kernel }` → [the gradient in `x`, the diagonal of `dy`] */
export const SelfCorrelationGrad = 'CorboSelfCorrelationGrad';

/**
 * The correlations [m, n] between the rows of `a` [m, d] and of `b` [n, d], both already divided by the
 * length-scales. With r = ‖aᵢ − bⱼ‖, taken from differences so that close points keep their distance:
 *
 *     matern52  (1 + √5 r + 5r²/3)·exp(−√5 r)
 *     matern32  (1 + √3 r)·exp(−√3 r)
 *     gaussian  exp(−r²/2)
 */
export function correlation(a: Tensor, b: Tensor, kernel: KernelName): Tensor {
  checkShape('correlation', 'a', a, undefined, undefined);
  checkShape('correlation', 'b', b, undefined, a.shape[1]);
  return runOp(Correlation, { a, b }, { kernel });
}

registerGradient({
  kernelName: Correlation,
  inputsToSave: ['a', 'b'],
  gradFunc: (dy: Tensor, [a, b], { kernel }: { kernel: KernelName }) => ({
    a: () => runOp(CorrelationGrad, { a, b, dy }, { kernel, transposed: false }),
    b: () => runOp(CorrelationGrad, { a: b, b: a, dy }, { kernel, transposed: true }),
  }),
});

/** `correlation(x, x)` at half the work, with `diagonal` ([], [1] or [n]) added to its diagonal. */
export function selfCorrelation(x: Tensor, diagonal: Tensor, kernel: KernelName): Tensor {
  checkShape('selfCorrelation', 'x', x, undefined, undefined);
  if (diagonal.size !== 1) checkShape('selfCorrelation', 'diagonal', diagonal, x.shape[0]);
  return runOp(SelfCorrelation, { x, diagonal }, { kernel });
}

registerGradient({
  kernelName: SelfCorrelation,
  inputsToSave: ['x'],
  gradFunc: (dy: Tensor, [x], attrs: { kernel: KernelName }, { diagonal }: { diagonal: Tensor }) => {
    const [dx, dDiagonal] = runOp<Tensor[]>(SelfCorrelationGrad, { x, dy }, attrs);
    return {
      x: () => dx,
      diagonal: () => (diagonal.size === 1 ? tf.reshape(tf.sum(dDiagonal), diagonal.shape) : dDiagonal),
    };
  },
});
