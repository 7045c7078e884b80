import * as host from '@tensorflow/tfjs';
import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import { constant, liveBytes, read, selectBackend, tf } from '../../src/tensor/index.js';
import { inNewProcess, LOAD } from './child.js';

const backend = selectBackend({ backend: 'wasm', threads: 1, flops: 0 });

describe('beside a host program that uses tfjs', () => {
  beforeAll(async () => {
    host.env().set('PROD', true);
    await host.setBackend('cpu');
  });
  afterEach(() => expect(liveBytes()).toBe(0));

  it("the host's backend and memory are as they were, also after a throw in a gradient", () => {
    const before = { backend: host.backend(), names: host.engine().backendNames(), memory: host.memory() };
    const failing = host.grad((x) => {
      host.exp(host.mul(x, x));
      throw new Error('halfway');
    });
    backend.run(() => read(host.grad(host.exp)(constant([1, 2]))));
    expect(() => backend.run(() => failing(constant([1, 2])))).toThrow('halfway');
    expect(host.backend()).toBe(before.backend);
    expect(host.engine().backendNames()).toEqual(before.names);
    expect(host.memory()).toEqual(before.memory);
  });

  it("the host's own import differentiates in float64 inside a run, with chained methods", () => {
    const slope = host.grad((x) => x.square().mean().clipByValue(0, 7.1));
    expect(backend.run(() => [...read(slope(constant([0.1, 0.2])))])).toEqual([0.1, 0.2]);
    expect([...slope(host.tensor([0.1, 0.2])).dataSync()]).toEqual([Math.fround(0.1), Math.fround(0.2)]);
  });

  it("a host's tensor can be used inside a run, and stays on the host's backend", () => {
    const own = host.tensor([1.5, 2.5]);
    const held = host.backend().numDataIds();
    const inside = backend.run(() => {
      host.variable(own).dispose();
      return [...read(host.grad((x) => host.mul(host.reshape(x, [2, 1]), constant(0.1)))(own))];
    });
    expect(inside).toEqual([0.1, 0.1]);
    expect(host.backend().numDataIds()).toBe(held);
    expect(own.dataSync()).toEqual(new Float32Array([1.5, 2.5]));
    own.dispose();
    expect(host.backend().numDataIds()).toBe(held - 1);
  });

  it("a run inside the host's own gradient leaves the host's tape alone", () => {
    const slope = host.grad((x) => {
      const square = host.square(x);
      const factor = backend.run(() => read(tf.grad(tf.square)(constant(1.5)))[0]);
      expect(liveBytes()).toBe(0);
      return host.mul(square, factor);
    });
    expect(slope(host.scalar(2)).dataSync()[0]).toBe(12);
  });

  it("tfjs's optimisers work inside a run", () => {
    const found = backend.run(() => {
      const x = host.variable(constant(0));
      const optimiser = host.train.sgd(0.25);
      for (let step = 0; step < 60; step++)
        optimiser.minimize(() => host.square(host.sub(x, constant(0.1))), false, [x]);
      const [value] = read(x);
      x.dispose();
      optimiser.dispose();
      return value;
    });
    expect(found).toBeCloseTo(0.1, 15);
  });

  it('a tensor that a run returns can be read, used by the host, and disposed', () => {
    const [first, second] = backend.run(() => [tf.neg(constant([0.1])), constant([2])]);
    expect([...first.dataSync()]).toEqual([-0.1]);
    expect([...host.add(second, 1).dataSync()]).toEqual([3]);
    host.dispose([first, second]);
  });

  it('a disposed tensor is refused, not read from memory that has been used again', () => {
    backend.run(() => {
      const gone = constant([1]);
      gone.dispose();
      expect(() => tf.add(constant([2]), gone)).toThrow('disposed');
    });
  });
});

describe('in a new process', () => {
  const WORK = 'backend().run(() => corbo.read(corbo.tf.grad(corbo.tf.square)(corbo.constant(0.1)))[0])';

  it('a host that loads tfjs later, and has chosen no backend, still gets its own default', () => {
    const result = inNewProcess(`${LOAD}
      const first = ${WORK};
      const tf = require('@tensorflow/tfjs');
      const second = ${WORK};
      const chosen = tf.engine().backendName ?? null;
      await tf.ready();
      return [first, second, chosen, tf.getBackend()];`);
    expect(result).toEqual([0.2, 0.2, null, 'cpu']);
  });

  it("a host's backend that is still starting, in another copy of tfjs, goes on starting", () => {
    const result = inNewProcess(`
      const tf = require('@tensorflow/tfjs-core/dist/tf-core.js');
      let start;
      tf.registerBackend('slow', () => new Promise((resolve) => (start = resolve)));
      const switching = tf.setBackend('slow');
      ${LOAD}
      const value = ${WORK};
      const own = new tf.KernelBackend();
      start(own);
      return [value, await switching, tf.getBackend(), tf.backend() === own];`);
    expect(result).toEqual([0.2, true, 'slow', true]);
  });
});
