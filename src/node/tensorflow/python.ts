/** Builds the binding against the TensorFlow of a Python, whose wheel holds the C library and its headers. */
import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BINDING_FILE, BINDING_PACKAGE, BINDING_VERSION, installedPackage } from './locate.js';
import { runNpm, runProgram, setupError } from './program.js';

const LIBRARIES = ['libtensorflow_cc.so.2', 'libtensorflow_framework.so.2'];
const SOURCES = ['tfjs_backend', 'tfjs_binding'];
/** Importing TensorFlow would take seconds. */
const FIND_TENSORFLOW =
  'import importlib.util as u, os; s = u.find_spec("tensorflow"); ' +
  'print("\\ntensorflow=" + (os.path.abspath(os.path.dirname(s.origin)) if s and s.origin else ""))';

/** The folder of a Python's `tensorflow` package. */
export async function findTensorFlow(python: string): Promise<string> {
  if (process.platform !== 'linux') {
    throw setupError(
      "--python needs Linux, the one system that TensorFlow's GPU wheels serve. On Windows, use WSL 2.",
    );
  }
  if (python === '')
    throw setupError('--python is empty. Give the path of a Python, such as venv/bin/python.');
  const { failure, isMissing, stdout } = await runProgram(python, ['-c', FIND_TENSORFLOW]);
  const [, folder] = /^tensorflow=(.*)$/m.exec(stdout) ?? [];
  if (folder === undefined) {
    const reason = isMissing || failure === undefined ? '' : `\n${failure}`;
    throw setupError(
      `--python ${python} is not a Python 3 program. Give the path of one, such as venv/bin/python.${reason}`,
    );
  }
  const remedy = `Run: ${python} -m pip install --upgrade "tensorflow[and-cuda]"`;
  if (folder === '') throw setupError(`${python} has no TensorFlow. ${remedy}`);
  const missing = [...LIBRARIES, 'include/tensorflow/c/eager/c_api.h'].find(
    (file) => !existsSync(join(folder, file)),
  );
  if (missing)
    throw setupError(`The TensorFlow in ${folder} has no ${missing}. It is probably too old. ${remedy}`);
  return folder;
}

/** Changes when a binding that was built against this TensorFlow must be built again. */
export function fingerprint(tensorflow: string): string {
  const { size, mtimeMs } = statSync(join(tensorflow, LIBRARIES[0]));
  return JSON.stringify({ tensorflow, size, mtimeMs, binding: BINDING_VERSION });
}

function findNodeHeaders(): string {
  const prefixes = [process.env.npm_config_nodedir, dirname(dirname(process.execPath)), '/usr/local', '/usr'];
  const folders = prefixes.flatMap((prefix) => (prefix ? [join(prefix, 'include', 'node')] : []));
  const found = folders.find((folder) => existsSync(join(folder, 'node_api.h')));
  if (found) return found;
  throw setupError(
    `Node's header node_api.h is not in ${folders.join(' or ')}. Install Node's headers (libnode-dev on Debian), ` +
      'or set npm_config_nodedir to a Node from nodejs.org.',
  );
}

async function findCompiler(): Promise<string> {
  const names = process.env.CXX ? [process.env.CXX] : ['c++', 'g++', 'clang++'];
  for (const name of names) if (!(await runProgram(name, ['--version'])).failure) return name;
  throw setupError(
    `There is no C++ compiler (tried ${names.join(', ')}). Install g++, or set CXX to a compiler's path.`,
  );
}

/** The folder of the binding's C++: in the user's own install of the package, or else fetched into `scratch`. */
async function findSources(scratch: string): Promise<string> {
  const installed = installedPackage();
  if (installed && existsSync(join(installed, 'binding'))) return join(installed, 'binding');
  const packed = await runNpm(['pack', `${BINDING_PACKAGE}@${BINDING_VERSION}`, '--loglevel=error'], scratch);
  const archive = packed.stdout.trim().split('\n').at(-1)!;
  const failure =
    packed.failure ??
    (await runProgram('tar', ['-xzf', archive, 'package/binding'], { cwd: scratch })).failure;
  if (failure === undefined) return join(scratch, 'package', 'binding');
  throw setupError(
    `The source of ${BINDING_PACKAGE} cannot be fetched. ${failure}\n` +
      `Check npm's registry, or put the package in place: npm install --ignore-scripts ${BINDING_PACKAGE}`,
  );
}

/** Compiles the binding in `scratch`, and gives its path. */
export async function buildBinding(tensorflow: string, scratch: string): Promise<string> {
  const compiler = await findCompiler();
  const includes = [`-I${join(tensorflow, 'include')}`, `-I${findNodeHeaders()}`];
  const sources = await findSources(scratch);
  const run = async (args: string[]): Promise<string | undefined> =>
    (await runProgram(compiler, args, { cwd: scratch })).failure;
  const flags = ['-std=c++17', '-O1', '-fPIC', '-w', ...includes];
  const failures = await Promise.all(
    SOURCES.map((name) => run([...flags, '-c', join(sources, `${name}.cc`)])),
  );
  const inputs = [...SOURCES.map((name) => `${name}.o`), ...LIBRARIES.map((name) => join(tensorflow, name))];
  // -Xlinker, because -Wl would split a path at its commas.
  const linking = ['-shared', ...inputs, '-Xlinker', '-rpath', '-Xlinker', tensorflow, '-o', BINDING_FILE];
  const failure = failures.find(Boolean) ?? (await run(linking));
  if (failure === undefined) return join(scratch, BINDING_FILE);
  throw setupError(
    `The binding does not compile against ${tensorflow}. It needs a compiler with C++17. ${failure}`,
  );
}
