import { describe, expect, it } from 'vitest';
import { statusOf } from '../../src/table/status-words.js';

describe('a word in place of a result', () => {
  it.each(['PENDING', ' running… ', 'T.B.D.', 'in_progress', 'to-do', 'not yet measured', '(queued)'])(
    '%s is a run not done yet',
    (word) => expect(statusOf(word)).toBe('pending'),
  );

  it.each(['FAILED', 'Failed (clogged)', 'error: no mesh', 'timed out', 'did not converge', 'crash!'])(
    '%s is a failed run',
    (word) => expect(statusOf(word)).toBe('failed'),
  );

  it.each(['n.d.', 'trace', 'no reaction', '<0.1', '', 'NA', 'failed: 12 kN', 'failed at 12', 'terror', 3])(
    '%s says nothing of the run',
    (word) => expect(statusOf(word)).toBeUndefined(),
  );
});
