/** What a {@link CorboError} is about. */
export type ErrorCode =
  'problem' | 'data' | 'option' | 'limit' | 'file' | 'study' | 'backend' | 'evaluation' | 'exhausted';

/**
 * A mistake that the user can fix. The message names the place, the cause and the remedy;
 * the command prints it and exits with 2.
 */
export class CorboError extends Error {
  override readonly name = 'CorboError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

/** The text of anything thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
