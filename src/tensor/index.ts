import './gradients/elementwise.js';
import './gradients/reductions.js';
import './gradients/shapes.js';

export type { Float64Backend } from './backend.js';
export { correlation, selfCorrelation, type KernelName } from './ops/correlation.js';
export { gaussianForms } from './ops/gaussian-forms.js';
export { krige, type KrigingTerms } from './ops/krige.js';
export { cholesky, diagonal, solveTriangular } from './ops/linear-algebra.js';
export {
  logConstrainedImprovement,
  logExpectedImprovement,
  logNormalCdf,
  logOrthant,
  normalHazard,
} from './ops/normal.js';
export type { KernelsInUse } from './platform.js';
export { selectBackend } from './select.js';
export { tf, type Tensor } from './tf.js';
export { constant, read } from './engine/values.js';
export { liveBytes } from './wasm/heap.js';
export { kernelsInUse } from './wasm/native.js';
export { replayed } from './engine/replay.js';
export { scoped } from './scoped.js';
