import { join } from 'node:path';

/** A path inside the installed package. `src/` and `dist/` are equally deep, so it holds in both. */
export function packagePath(...parts: string[]): string {
  return join(__dirname, '..', '..', ...parts);
}
