import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { OutputReader } from '../../src/runners/program/output-reader.js';

function read(chunks: (string | Buffer)[], names = ['mass', 'σ max']): unknown {
  const reader = new OutputReader(names, new Map([['σ max', 1]]));
  for (const chunk of chunks) reader.write(Buffer.from(chunk));
  return reader.finish();
}

describe("a program's outputs", () => {
  it.each([
    ['{"mass": 1.5, "σ max": true}', { mass: 1.5, 'σ max': 1 }],
    ['log\n{"mass": 1, "\\u03c3 max": 2}\nDone.\n', { mass: 1, 'σ max': 2 }],
    ['{"mass": 9, "σ max": 9}\n{"mass": 1}\n', { mass: 1 }],
    ['{"mass": NaN, "σ max": -Infinity, "note": "NaN"}', { mass: 'NaN', 'σ max': '-Infinity', note: null }],
    ['log\n{\n  "mass": "2.5",\n  "σ max": null\n}\n', { mass: 2.5, 'σ max': null }],
    ['mass=9\rmass=1\r\n  σ max = -2.5D+02 MPa\r\n', { mass: 1, 'σ max': -250 }],
    ['mass=-nan\nσ max=NA', { mass: 'NaN', 'σ max': null }],
    ['step=3, mass=.5', { mass: 0.5, step: null }],
    [' mass=   1.50000      σ max=  -2.0E+00', { mass: 1.5, 'σ max': -2 }],
    ['mass=9\nmass = 1.5 kg, σ max = 2 MPa;', { mass: 1.5, 'σ max': 2 }],
    ['mass= σ max=2', { mass: null, 'σ max': 2 }],
    ['step=3,mass=1 time=4', { mass: 1, step: null, time: null }],
    ['mass=4\nstep=3 total mass=9', { mass: 4, 'step=3 total mass': null }],
    ['mass=4\nmass = 2 * a = 9', { mass: 4, 'mass = 2 * a': null }],
    ['{"mass":[1.5],"σ max":[false]}', { mass: 1.5, 'σ max': 0 }],
    ['mass=1.5 ± 0.1\nσ max=FAIL', { mass: 1.5, 'σ max': 0 }],
    ['total mass=3\nmass=4', { mass: 4, 'total mass': null }],
  ])('are read from %j', (text, values) => {
    expect(read([text])).toEqual({ values });
  });

  it.each([
    'mass=********',
    'mass=1,5',
    'mass=1 000',
    'mass=0x10',
    '{"mass":[1,2]}',
    'mass=FAIL',
    'mass=1.5 x 10^3',
    'mass=2 E+03',
    'mass=3 / 4',
  ])('are not guessed from %j', (text) => {
    expect(read([text])).toEqual({ reason: expect.stringContaining('not a number') });
  });

  it('are absent from plain talk', () => {
    expect(read(['=====\nsolving {a}\n'])).toBeUndefined();
  });

  it('are found before and after megabytes of log and an endless line', () => {
    const [log, endless] = ['residual=0.1\n'.repeat(5_000), 'x'.repeat(65_536)].map((text) =>
      Array(30).fill(text),
    );
    expect(read(['mass=1\n', ...log, ...endless, 'mass=7\nσ max=2\n', ...log])).toMatchObject({
      values: { mass: 1, 'σ max': 2 },
    });
  });

  it('keep every digit, wherever the stream is split', () => {
    const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
    const property = fc.property(number, number, fc.boolean(), fc.nat(80), (mass, stress, json, cut) => {
      const values = { mass, 'σ max': stress };
      const bytes = Buffer.from(json ? `log\n${JSON.stringify(values)}\n` : `σ max=${stress}\nmass=${mass}`);
      expect(read([bytes.subarray(0, cut), bytes.subarray(cut)])).toEqual({ values });
    });
    fc.assert(property, { seed: 1 });
  });
});
