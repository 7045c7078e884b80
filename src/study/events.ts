/** The lines of a study file. `docs/study-file.md` describes them; a change here needs a new version. */
import * as z from '../support/zod.js';
import { FORMAT } from './file.js';

export const VERSION = 2;

/**
 * Raises a file of version 1 before its first event of version 2. A reader of version 1 calls any line that it
 * does not know damaged, and quotes an unknown option, so the option's name tells its user what to do.
 */
export const UPGRADE = {
  event: 'options',
  version: VERSION,
  options: { 'version 2 of the study format. This line is sound: install a newer corbo': true },
} as const;

export const NEW_IN_VERSION_2: readonly StudyEvent['event'][] = ['abandon', 'restore', 'amend'];

/** The options that decide which trials are asked, and so are kept with the study. */
export const STORED_OPTIONS = ['model', 'acquisition', 'kernel', 'noise', 'warp', 'seed', 'initial'] as const;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** zod's own records drop a key named `__proto__`, which is a name like any other here. */
function byName<Value>(value: z.ZodMiniType<Value>): z.ZodMiniType<Record<string, Value>> {
  return z.custom<Record<string, Value>>(
    (input) => isRecord(input) && Object.values(input).every((entry) => value.safeParse(entry).success),
  );
}

const trial = z.int().check(z.positive());
const choice = z.union([z.number(), z.string(), z.boolean()]);
const parameters = byName(choice);
const outputs = byName(z.number());
const options = byName(choice);
const result = { trial, outputs, reason: z.optional(z.string()), parameters: z.optional(parameters) };

export const headerSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal([1, VERSION]),
  problem: z.unknown(),
  options,
});

export const eventSchema = z.discriminatedUnion('event', [
  z.object({
    event: z.literal('ask'),
    trial,
    parameters,
    measure: z.optional(z.array(z.string())),
    cost: z.optional(z.number().check(z.nonnegative())),
    driver: z.optional(z.string()),
    memory: z.optional(z.unknown()),
  }),
  z.object({ event: z.literal('tell'), ...result }),
  z.object({ event: z.literal('correct'), ...result }),
  z.object({ event: z.literal('add'), ...result, parameters }),
  z.object({ event: z.literal('abandon'), trial, reason: z.optional(z.string()) }),
  z.object({ event: z.literal('restore'), trial }),
  z.object({ event: z.literal('amend'), problem: z.unknown(), was: z.optional(parameters) }),
  z.object({ event: z.literal('options'), options }),
  z.object({
    event: z.literal('driver'),
    driver: z.string().check(z.regex(/^\w+$/)),
    runner: z.enum(['function', 'local', 'slurm']),
    command: z.optional(z.array(z.string())),
  }),
  z.object({ event: z.literal('claim'), trial, driver: z.string() }),
  z.object({ event: z.literal('retry'), trial, driver: z.string() }),
  z.object({ event: z.literal('torn'), text: z.string() }),
]);

export type Header = z.infer<typeof headerSchema>;
export type StudyEvent = z.infer<typeof eventSchema>;
export type EventOf<Name extends StudyEvent['event']> = Extract<StudyEvent, { event: Name }>;

/** One start of `optimize` or `corbo run`. */
export type Driver = EventOf<'driver'>;

/** Checks a line against its schema, and throws the first fault in a few words. */
export function conform<Value>(schema: z.ZodMiniType<Value>, line: unknown): Value {
  const parsed = schema.safeParse(line);
  if (parsed.success) return parsed.data;
  const [{ path }] = parsed.error.issues;
  throw new Error(
    path.length > 0 ? `"${path.join('.')}" is missing, or has a wrong value` : 'it is not an object',
  );
}
