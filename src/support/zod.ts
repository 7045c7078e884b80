/*! Once built, this file holds parts of zod (MIT licence, copyright Colin McDonnell). */

// Zod's entry points load sixty translations of its messages, which takes ten times as long as the parts
// in use. So `npm run build:js` bundles this module with those parts alone.
export {
  array,
  boolean,
  custom,
  discriminatedUnion,
  enum,
  int,
  literal,
  lte,
  minLength,
  nonnegative,
  nullable,
  number,
  object,
  optional,
  positive,
  record,
  regex,
  registry,
  strictObject,
  string,
  toJSONSchema,
  union,
  unknown,
} from 'zod/mini';
export type { infer, ZodMiniNumber, ZodMiniObject, ZodMiniString, ZodMiniType } from 'zod/mini';
