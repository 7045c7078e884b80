import { startingEnvironment } from './load.js';
import { runProgram } from './program.js';

/** What TensorFlow says of itself through a binding. */
export interface Probe {
  binding: string;
  version: string;
  isGpu: boolean;
  /** `CPU`, or `GPU` with its name. */
  device: string;
  /** Where there is no GPU: TensorFlow's own messages about that. */
  hints: string[];
}

// Factorises [[4]] in float64, which on a GPU loads cuSOLVER too. 2 and 1 are float64 and float32.
const SCRIPT = `
  const binding = require(process.argv[1]);
  const run = (op, id, type) => binding.executeOp(op, type ? [{ name: 'type', type: 4, value: type }] : [], [id], 1)[0].id;
  const halves = binding.createTensor([1, 1, 2], 1, new Float32Array(Float64Array.of(4).buffer));
  const [root] = new Float64Array(binding.tensorDataSync(run('Bitcast', run('Cholesky', run('Bitcast', halves, 2)), 1)).buffer);
  if (root !== 2) throw new Error('TensorFlow gave ' + root + ' for the root of 4.');
  console.log(JSON.stringify({ version: binding.TF_Version, isGpu: binding.isUsingGpuDevice() }));
`;
const REPORTING = `try { ${SCRIPT} } catch (error) { console.error(error.message); process.exitCode = 1; }`;

/** Reads the device's name, or the reasons for its absence, from TensorFlow's log. */
export function readLog(log: string, isGpu: boolean): Pick<Probe, 'device' | 'hints'> {
  if (isGpu) {
    const [, name] = /Created device \S*GPU:\d+ .*name: ([^,]+)/.exec(log) ?? [];
    return { device: name ? `GPU (${name})` : 'GPU', hints: [] };
  }
  const lines = log
    .split('\n')
    .filter((line) => /dlopen|dlerror|cuInit|cuda driver|Ignoring visible gpu/i.test(line));
  return { device: 'CPU', hints: [...new Set(lines.map((line) => line.replace(/^.*?\] /, '').trim()))] };
}

/** Tries a binding in a process of its own, since a wrong one can crash. Gives the reason if it does not work. */
export async function probe(binding: string): Promise<Probe | { failure: string }> {
  const env = { ...process.env, ...startingEnvironment(1), TF_CPP_MIN_LOG_LEVEL: '0' };
  const { failure, stdout, stderr } = await runProgram(process.execPath, ['-e', REPORTING, binding], { env });
  if (failure !== undefined) return { failure };
  const { version, isGpu } = JSON.parse(stdout.trim().split('\n').at(-1)!) as Probe;
  return { binding, version, isGpu, ...readLog(stderr, isGpu) };
}
