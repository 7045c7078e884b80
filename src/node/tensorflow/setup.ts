/** Each route works in a scratch folder, and takes the place of the last binding only once the new one has run. */
import { randomUUID } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../support/errors.js';
import {
  BINDING_FILE,
  BINDING_PACKAGE,
  BINDING_VERSION,
  bindingFolder,
  bindingInPackage,
  findBinding,
  INSTALL_PREFIX,
  packageUnder,
} from './locate.js';
import { probe, type Probe } from './probe.js';
import { runNpm, setupError } from './program.js';
import { buildBinding, findTensorFlow, fingerprint } from './python.js';

type Report = (step: string) => void;

const PYTHON_ROUTE =
  '  python3 -m venv tf && tf/bin/pip install "tensorflow[and-cuda]"\n  corbo gpu setup --python tf/bin/python';
const SCRATCH_PREFIX = 'corbo-gpu-setup-';
const LONGEST_SETUP_MS = 6 * 3600 * 1000;
const FINGERPRINT_FILE = 'built-against.json';

/** An interrupted setup leaves its folder behind. A recent one may belong to a setup that is still running. */
function removeAbandonedScratch(): void {
  for (const name of readdirSync(bindingFolder())) {
    const path = join(bindingFolder(), name);
    const isAbandoned =
      name.startsWith(SCRATCH_PREFIX) && Date.now() - statSync(path).mtimeMs > LONGEST_SETUP_MS;
    if (isAbandoned) rmSync(path, { recursive: true, force: true });
  }
}

async function inScratch<T>(work: (scratch: string) => Promise<T>): Promise<T> {
  let scratch: string;
  try {
    mkdirSync(bindingFolder(), { recursive: true });
    removeAbandonedScratch();
    scratch = join(bindingFolder(), `${SCRATCH_PREFIX}${randomUUID()}`);
    mkdirSync(scratch);
  } catch (error) {
    throw setupError(
      `${bindingFolder()} cannot be written (${messageOf(error)}). Set CORBO_TENSORFLOW_DIR to another folder.`,
    );
  }
  try {
    return await work(scratch);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

async function ifWorking(binding: string | undefined): Promise<Probe | undefined> {
  const found = binding === undefined ? undefined : await probe(binding);
  return found === undefined || 'failure' in found ? undefined : found;
}

async function byPython(python: string, report: Report): Promise<Probe> {
  const tensorflow = await findTensorFlow(python);
  const binding = join(bindingFolder(), BINDING_FILE);
  const record = join(bindingFolder(), FINGERPRINT_FILE);
  const isCurrent = existsSync(record) && readFileSync(record, 'utf8') === fingerprint(tensorflow);
  const working = await ifWorking(isCurrent ? binding : undefined);
  if (working) return working;
  return inScratch(async (scratch) => {
    report(`Building the binding against ${tensorflow}. This takes about half a minute.`);
    const built = await buildBinding(tensorflow, scratch);
    const found = await probe(built);
    if ('failure' in found) {
      throw setupError(
        `The binding was built, but does not run. ${found.failure}\nCheck that ${python} can import tensorflow.`,
      );
    }
    renameSync(built, binding);
    writeFileSync(record, fingerprint(tensorflow));
    return { ...found, binding };
  });
}

async function byInstaller(report: Report): Promise<Probe> {
  const working = await ifWorking(findBinding());
  if (working) return working;
  return inScratch(async (scratch) => {
    report(`Running the installer of ${BINDING_PACKAGE}, which downloads TensorFlow 2.9.1.`);
    // Without it, npm would install into a project that it finds in a folder above.
    writeFileSync(join(scratch, 'package.json'), '{ "private": true }\n');
    const flags = ['--ignore-scripts=false', '--no-audit', '--no-fund', '--loglevel=error'];
    const { failure } = await runNpm(['install', `${BINDING_PACKAGE}@${BINDING_VERSION}`, ...flags], scratch);
    const installed = bindingInPackage(packageUnder(scratch));
    const found =
      failure || !installed ? { failure: failure ?? `It left no ${BINDING_FILE}.` } : await probe(installed);
    if ('failure' in found) {
      throw setupError(
        `The installer of ${BINDING_PACKAGE} gave no working binding. ${found.failure}\n` +
          `It needs to download from storage.googleapis.com. The other route needs only pip, npm and g++:\n${PYTHON_ROUTE}`,
      );
    }
    const prefix = join(bindingFolder(), INSTALL_PREFIX);
    // A binding from the other route would come first, and it has just failed.
    for (const stale of [prefix, join(bindingFolder(), BINDING_FILE)])
      rmSync(stale, { recursive: true, force: true });
    renameSync(scratch, prefix);
    return { ...found, binding: bindingInPackage(packageUnder(prefix))! };
  });
}

/** Gets the binding working, and does nothing if it works already. `report` hears of each slow step. */
export function setUp(python: string | undefined, report: Report): Promise<Probe> {
  return python === undefined ? byInstaller(report) : byPython(python, report);
}
