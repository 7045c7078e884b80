/** What `corbo gpu` prints for a person. */
import type { Comparison } from '../tensor/tensorflow/compare.js';
import type { Probe } from '../node/tensorflow/probe.js';
import type { GpuCheck } from './gpu-check.js';

const COLUMNS = 3;
const CELL_WIDTH = 36;

const lines = (...texts: string[]): string => texts.map((text) => `${text}\n`).join('');
const whole = (value: number): string => Math.round(value).toLocaleString('en-US');

export function describeTensorFlow({ version, device, isGpu, binding, hints }: Probe): string {
  const advice = [
    '',
    'TensorFlow sees no GPU, so the backend "auto" stays on wasm. A GPU needs NVIDIA\'s driver (try nvidia-smi),',
    'and "corbo gpu setup --python" with a Python that has "tensorflow[and-cuda]".',
    ...hints.map((hint) => `TensorFlow says: ${hint}`),
  ];
  return lines(
    `TensorFlow  ${version}`,
    `Device      ${device}`,
    `Binding     ${binding}`,
    ...(isGpu ? [] : advice),
  );
}

function errorTable(comparisons: Comparison[]): string[] {
  const cells = comparisons.map(
    ({ op, error }) => `${error === 0 ? '0' : error.toExponential(0)}`.padStart(8) + `  ${op}`,
  );
  const height = Math.ceil(cells.length / COLUMNS);
  return Array.from({ length: height }, (_, row) =>
    cells
      .filter((_cell, index) => index % height === row)
      .map((cell) => cell.padEnd(CELL_WIDTH))
      .join('')
      .trimEnd(),
  );
}

export function describeCheck(check: GpuCheck): string {
  const { comparisons, tolerance, scoring, device } = check;
  const failed = comparisons.filter(({ error }) => !(error <= tolerance));
  const verdict = check.passed
    ? `Passed on the ${device}: all ${comparisons.length} comparisons are within ${tolerance}.`
    : `FAILED on the ${device}: ${failed.length} of ${comparisons.length} comparisons are not within ${tolerance}. Use the backend "wasm".`;
  return (
    describeTensorFlow(check) +
    lines(
      '',
      'Largest difference from wasm in a value or a gradient, over max(1, |value|):',
      ...errorTable(comparisons),
      '',
      `Scoring ${whole(scoring.candidates)} candidates under a model of ${scoring.runs} runs, on Node ${check.node}:`,
      ...Object.entries(scoring.perSecond).map(
        ([backend, rate]) => `  ${backend.padEnd(10)} ${whole(rate).padStart(12)} a second`,
      ),
      '',
      ...failed.map(
        ({ op, error, failure }) => `${op}: ${failure ?? `differs by ${error.toExponential(0)}`}`,
      ),
      verdict,
    )
  );
}
