/** What a word in place of a result says of its run. */
export type Status = 'pending' | 'failed';

/** Each is a whole cell, in lower case, with one space between words. */
const WORDS: Record<Status, RegExp> = {
  pending:
    /^(pending|pend|(still )?running|queued|in (the )?queue|submitted|started|planned|scheduled|waiting|awaiting( \w+)?|ongoing|under ?way|in ?progress|wip|tb[acd]|to ?do|to (be )?(run|done|measured|determined|tested)|not (yet )?(run|done|started|finished)( yet)?|not yet( \w+)?|not \w+ yet)$/,
  failed:
    /^((run|job|test|experiment) )?(fail(ed|ure)?|crash(ed)?|err(or|ored)?|abort(ed)?|diverged|(not|non|un) ?converged|did not (converge|finish)|no convergence|dnf|time(d)? ?out|killed|out of memory|oom)$/,
};

/**
 * The status that a result's cell gives, such as `PENDING`, `in progress` or `Failed (clogged)`.
 * Words that may be a measurement, such as `n.d.`, `trace` or `no reaction`, give none.
 */
export function statusOf(cell: unknown): Status | undefined {
  if (typeof cell !== 'string') return undefined;
  const words = cell
    .normalize('NFKC')
    .toLowerCase()
    // A reason may follow the word. One with a digit may hold the result, as in `failed: 12 kN`.
    .replace(/(?<=\p{L})(\s\(|[:,;]|\s[-–—]\s)\D*$/u, '')
    .replace(/[.!?*()[\]<>]/g, '')
    .replace(/[\s_-]+/g, ' ')
    .trim();
  return (['pending', 'failed'] as const).find((status) => WORDS[status].test(words));
}

/** What a word such as `PASS` or `nok` says of a test. */
export function verdictOf(cell: unknown): 'pass' | 'fail' | undefined {
  const word = typeof cell === 'string' ? cell.trim() : '';
  if (/^(pass(ed)?|ok)$/i.test(word)) return 'pass';
  return /^(fail(ed)?|nok)$/i.test(word) ? 'fail' : undefined;
}
