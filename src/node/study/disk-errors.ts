import { CorboError } from '../../support/errors.js';

const FULL = 'the disk is full. Free some space, and try again';
const FORBIDDEN = 'permission is denied. Check the rights to the file and to its folder';
const NO_FOLDER = 'its folder does not exist. Create it, or check the path';

const CAUSES: Record<string, string> = {
  ENOSPC: FULL,
  EDQUOT: 'the disk quota is used up. Free some space, and try again',
  EFBIG: 'it has reached the largest file size allowed. Raise that limit (ulimit -f), and try again',
  EACCES: FORBIDDEN,
  EPERM: FORBIDDEN,
  EROFS: 'the disk is read-only. Copy the study to another',
  ENOENT: NO_FOLDER,
  ENOTDIR: NO_FOLDER,
  EISDIR: 'it is a folder. Name a file',
};

/** Runs work on a file, and turns the system's refusal into a message. `action` is as in `write a.jsonl`. */
export function onDisk<T>(action: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    const { syscall, code = '', message } = cause as NodeJS.ErrnoException;
    if (syscall === undefined) throw cause;
    throw new CorboError('file', `Cannot ${action}: ${CAUSES[code] ?? message}.`, { cause });
  }
}
