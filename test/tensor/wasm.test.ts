import { afterEach, expect } from 'vitest';
import { liveBytes, selectBackend } from '../../src/tensor/index.js';
import { checkBackend } from './checklist/index.js';

afterEach(() => expect(liveBytes()).toBe(0));

checkBackend(() => selectBackend({ backend: 'wasm', threads: 1, flops: 0 }));
