import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';

export const BINDING_PACKAGE = '@tensorflow/tfjs-node-gpu';
export const BINDING_VERSION = '4.22.0';
export const BINDING_FILE = 'tfjs_binding.node';
/** Inside {@link bindingFolder}: where the package's own installer works. */
export const INSTALL_PREFIX = 'installed';

/** Where `corbo gpu setup` keeps the binding. It is outside `node_modules`, which npm prunes. */
export function bindingFolder(): string {
  const { CORBO_TENSORFLOW_DIR: chosen, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (chosen) return resolve(chosen);
  const cache = XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache');
  // A cluster shares one home between machines of several kinds.
  return join(cache, 'corbo', `tensorflow-${process.platform}-${process.arch}`);
}

/** The folder of the user's own install of the package, found from corbo or from the current folder. */
export function installedPackage(): string | undefined {
  for (const from of [__filename, resolve('package.json')]) {
    try {
      return dirname(createRequire(from).resolve(`${BINDING_PACKAGE}/package.json`));
    } catch {
      // It is not installed there.
    }
  }
  return undefined;
}

/** The binding that the package's own installer left in the package's folder. */
export function bindingInPackage(folder: string | undefined): string | undefined {
  if (folder === undefined || !existsSync(join(folder, 'lib'))) return undefined;
  return readdirSync(join(folder, 'lib'))
    .map((napiVersion) => join(folder, 'lib', napiVersion, BINDING_FILE))
    .find((path) => existsSync(path));
}

/** The package's folder, once npm has installed it under a prefix. */
export function packageUnder(prefix: string): string {
  return join(prefix, 'node_modules', BINDING_PACKAGE);
}

/** Whether TensorFlow could find a GPU at all. Starting it to ask takes seconds, and hundreds of megabytes. */
export function mayHaveGpu(): boolean {
  if (['', '-1'].includes(process.env.CUDA_VISIBLE_DEVICES ?? '0')) return false;
  // NVIDIA's driver, the same under WSL, and AMD's.
  const drivers = ['/dev/nvidiactl', '/dev/dxg', '/dev/kfd'];
  return process.platform === 'win32' || drivers.some((path) => existsSync(path));
}

/**
 * The binding to load: the one from `corbo gpu setup`, or else the one in the user's own install. One that the host
 * program has loaded comes before both, because two releases of TensorFlow cannot share a process.
 */
export function findBinding(): string | undefined {
  const loaded = Object.keys(createRequire(__filename).cache).find((path) => basename(path) === BINDING_FILE);
  if (loaded !== undefined) return loaded;
  const built = join(bindingFolder(), BINDING_FILE);
  if (existsSync(built)) return built;
  return (
    bindingInPackage(packageUnder(join(bindingFolder(), INSTALL_PREFIX))) ??
    bindingInPackage(installedPackage())
  );
}
