import { elementwiseKernels } from './elementwise.js';
import type { Kernels } from './kernel.js';
import { linearAlgebraKernels } from './linear-algebra.js';
import { normalKernels } from './normal.js';
import { processKernels } from './process.js';
import { reductionKernels } from './reductions.js';
import { shapeKernels } from './shapes.js';

export const KERNELS: Kernels = {
  ...elementwiseKernels,
  ...reductionKernels,
  ...shapeKernels,
  ...linearAlgebraKernels,
  ...processKernels,
  ...normalKernels,
};
