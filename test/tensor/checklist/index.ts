import { describe } from 'vitest';
import { checkElementwise } from './elementwise.js';
import { checkLinearAlgebra } from './linear-algebra.js';
import { checkNormalOps } from './normal.js';
import { checkProcess } from './process.js';
import { checkShapes } from './shapes.js';
import type { GetBackend } from './tools.js';

/** Every op and its gradient. Each backend must pass all of it. */
export function checkBackend(backend: GetBackend): void {
  describe('element-wise ops', () => checkElementwise(backend));
  describe('reductions and shapes', () => checkShapes(backend));
  describe('linear algebra', () => checkLinearAlgebra(backend));
  describe('Gaussian processes', () => checkProcess(backend));
  describe('normal distributions', () => checkNormalOps(backend));
}
