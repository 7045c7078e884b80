// Compiles the native kernels with the machine's C++ compiler, against the headers that come with Node.
// It is plain JavaScript because it runs on install, before anything is built. There it never fails: without
// the addon, WebAssembly serves.
const { execFile } = require('node:child_process');
const { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { promisify } = require('node:util');

const BUILD = join(__dirname, 'build');
const ADDON = join(BUILD, `kernels-${process.platform}-${process.arch}.node`);

const FLAGS = [
  '-std=c++17',
  '-O2',
  '-fPIC',
  '-pthread',
  '-fvisibility=hidden',
  '-ffp-contract=off',
  '-fno-math-errno',
];

function nodeHeaders() {
  const prefixes = [process.env.npm_config_nodedir, dirname(dirname(process.execPath))].filter(Boolean);
  const folders = prefixes.map((prefix) => join(prefix, 'include', 'node'));
  const found = folders.find((folder) => existsSync(join(folder, 'node_api.h')));
  if (found) return found;
  throw new Error(
    `Node's headers are not in ${folders.join(' or ')}. Install them (libnode-dev or nodejs-devel), or use a Node from nodejs.org.`,
  );
}

async function compile(parameters) {
  const given = process.env.CXX?.trim() || 'c++';
  // CXX is a path, or a command with arguments such as "ccache g++".
  const [compiler, ...own] = existsSync(given) ? [given] : given.split(/\s+/);
  try {
    await promisify(execFile)(compiler, [...own, ...FLAGS, ...parameters], { timeout: 300_000 });
  } catch (cause) {
    const reason =
      cause.code === 'ENOENT'
        ? `There is no compiler "${compiler}".`
        : `The compiler "${compiler}" failed:\n${(cause.stderr || cause.message).trim().slice(0, 2000)}\n`;
    throw new Error(`${reason} Install a C++17 compiler such as g++, or name one in CXX.`, { cause });
  }
}

/** Builds the addon, or throws an error that says what is missing. */
async function buildNative() {
  if (process.arch !== 'x64' || process.platform === 'win32') {
    throw new Error(`They are for x86-64 Linux and macOS, and this is ${process.arch} ${process.platform}.`);
  }
  const objects = [
    ['addon.o', 'addon.cc', '-I', nodeHeaders()],
    ['avx2.o', 'routines.cc', '-mavx2', '-mfma'],
    ['avx512.o', 'routines.cc', '-mavx512f', '-mfma'],
  ];
  mkdirSync(BUILD, { recursive: true });
  const folder = mkdtempSync(join(BUILD, 'partial-'));
  try {
    const results = await Promise.allSettled(
      objects.map(([object, source, ...flags]) =>
        compile([...flags, '-c', join(__dirname, 'native', source), '-o', join(folder, object)]),
      ),
    );
    for (const result of results) if (result.status === 'rejected') throw result.reason;
    const linking = process.platform === 'darwin' ? ['-bundle', '-undefined', 'dynamic_lookup'] : ['-shared'];
    const linked = join(folder, 'addon.node');
    await compile([...linking, ...objects.map(([object]) => join(folder, object)), '-o', linked]);
    // Renamed into place, so that a running process never loads half a file.
    renameSync(linked, ADDON);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

module.exports = { buildNative };

if (require.main === module) {
  const required = process.argv.includes('--required');
  if (required || process.env.CORBO_NATIVE !== '0') {
    buildNative().catch((error) => {
      console.error(`corbo: The native kernels were not built, so WebAssembly will serve. ${error.message}`);
      process.exitCode = required ? 1 : 0;
    });
  }
}
