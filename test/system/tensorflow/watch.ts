import { afterEach, expect } from 'vitest';
import { selectBackend, type Float64Backend } from '../../../src/tensor/index.js';
import { DataType, type Binding } from '../../../src/tensor/tensorflow-binding.js';
import { device } from '../../../src/tensor/tensorflow/device.js';
import { GPU_OPS } from '../../../src/tensor/tensorflow/gpu-ops.js';

export const tensorflow = (): Float64Backend =>
  selectBackend({ backend: 'tensorflow', threads: 1, flops: 0 });
export const wasm = (): Float64Backend => selectBackend({ backend: 'wasm', threads: 1, flops: 0 });

export interface Watch {
  uploads: number;
  downloads: number;
  ops: number;
  /** Called before each op. It may throw in TensorFlow's place. */
  beforeOp?: (name: string) => void;
}

/**
 * Stands between the backend and the native binding, and counts what crosses. After each test, it expects that no
 * handle is left, that every op is on the list, and that only Bitcast has touched float32, and no op has made int32.
 */
export function watchBinding(): Watch {
  tensorflow();
  const real = device.binding;
  const watch: Watch = { uploads: 0, downloads: 0, ops: 0 };
  const offences = new Set<string>();
  const watched: Partial<Binding> = {
    createTensor(shape, dtype, values) {
      if (dtype !== DataType.int32) watch.uploads++;
      return real.createTensor(shape, dtype, values);
    },
    tensorDataSync(id) {
      watch.downloads++;
      return real.tensorDataSync(id);
    },
    executeOp(name, ...rest) {
      watch.ops++;
      watch.beforeOp?.(name);
      if (!(GPU_OPS as readonly string[]).includes(name)) offences.add(`${name} is not on the list`);
      const outputs = real.executeOp(name, ...rest);
      const isNarrow = outputs.some(({ dtype }) => dtype === DataType.float32 || dtype === DataType.int32);
      if (isNarrow && name !== 'Bitcast') offences.add(`${name} gave 32 bits`);
      return outputs;
    },
  };
  const { TF_Version, deleteTensor, isUsingGpuDevice, getNumOfTensors } = real;
  device.binding = { TF_Version, deleteTensor, isUsingGpuDevice, getNumOfTensors, ...watched } as Binding;
  afterEach(() => {
    watch.beforeOp = undefined;
    expect([...offences]).toEqual([]);
    expect(real.getNumOfTensors()).toBe(0);
  });
  return watch;
}
