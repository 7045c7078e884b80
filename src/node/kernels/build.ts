import { createRequire } from 'node:module';
import { CorboError, messageOf } from '../../support/errors.js';
import { packagePath } from '../paths.js';

/** Builds the native kernels as an install does, for when the install ran no scripts or had no compiler. */
export async function buildNativeKernels(): Promise<void> {
  const script = packagePath('kernels', 'build-native.cjs');
  const { buildNative } = createRequire(script)(script) as { buildNative(): Promise<void> };
  try {
    await buildNative();
  } catch (cause) {
    const isReadOnly = ['EACCES', 'EPERM', 'EROFS'].includes((cause as NodeJS.ErrnoException).code ?? '');
    const remedy = isReadOnly ? '. Run the command as the user who installed corbo.' : '';
    throw new CorboError('backend', `The native kernels were not built. ${messageOf(cause)}${remedy}`, {
      cause,
    });
  }
}
