import * as z from '../support/zod.js';

const descriptions = z.registry<{ description: string }>();

function described<Schema extends z.ZodMiniType>(schema: Schema, description: string): Schema {
  descriptions.add(schema as z.ZodMiniType, { description });
  return schema;
}

const number = (description: string): z.ZodMiniNumber => described(z.number(), description);
const text = (description: string): z.ZodMiniString => described(z.string(), description);
const unit = z.optional(text('Shown beside the values, such as °C. It changes no result.'));
const scale = z.optional(
  described(z.enum(['linear', 'log']), 'Use log when the range spans several factors of ten.'),
);

export const rangeSchema = z.strictObject({
  min: number('The lowest value to try.'),
  max: number('The highest value to try. Equal to min, it holds the parameter there.'),
  step: z.optional(
    described(z.number().check(z.positive()), 'Only min, min + step, … are tried. Use 1 for whole numbers.'),
  ),
  scale,
  unit,
});

export const valuesSchema = z.strictObject({
  values: described(
    z.array(z.number()).check(z.minLength(1)),
    'The only numbers to try. Past runs may lie between them.',
  ),
  scale,
  unit,
});

export const choiceSchema = z.strictObject({
  choices: described(
    z.array(z.union([z.string(), z.number(), z.boolean()])).check(z.minLength(1)),
    'The values to choose from. Their order has no meaning.',
  ),
  unit,
});

export const constraintSchema = z.strictObject({
  min: z.optional(number('The output must be at least this. For a pass/fail output, use 1.')),
  max: z.optional(number('The output must be at most this.')),
  unit,
  cost: z.optional(
    described(
      z.number().check(z.positive(), z.lte(1)),
      'The cost of evaluating this output alone, where a full evaluation costs 1.',
    ),
  ),
});

export const outputSchema = z.strictObject({
  range: z.optional(
    described(
      z.array(z.nullable(z.number())).check(z.length(2)),
      'The lowest and the highest value that is possible, such as [0, 100]. An open end is null.',
    ),
  ),
  noise: z.optional(
    described(
      z.union([z.number().check(z.nonnegative()), z.string()]),
      "The standard deviation of one measurement, in the output's unit, or the name of a column that gives it for each run.",
    ),
  ),
});

function problemOf(
  parameter: z.ZodMiniType,
  constraint: z.ZodMiniType,
  output: z.ZodMiniType,
): z.ZodMiniObject {
  return z.strictObject({
    $schema: z.optional(text('Where an editor finds this schema.')),
    parameters: described(
      z.record(z.string(), parameter),
      'What you can set, by name: a range with min and max, a list of values, or a list of choices.',
    ),
    minimize: z.optional(text('The name of the output to make as low as possible.')),
    maximize: z.optional(text('The name of the output to make as high as possible.')),
    unit: z.optional(text('The unit of the output that is minimised or maximised.')),
    constraints: z.optional(
      z.nullable(described(z.record(z.string(), constraint), 'Limits on measured outputs, by name.')),
    ),
    outputs: z.optional(
      z.nullable(
        described(
          z.record(z.string(), output),
          'What is known of the objective and the constraints, by name.',
        ),
      ),
    ),
    rules: z.optional(
      z.nullable(
        described(
          z.array(z.string()),
          'Conditions on the parameters that are known beforehand, such as "T1 - 2 * plies >= 100".',
        ),
      ),
    ),
  });
}

/** A problem's top level. Its entries are checked one by one, which gives plainer errors than a union. */
export const outlineSchema = problemOf(z.unknown(), z.unknown(), z.unknown());

/** The JSON Schema of a problem file, shipped as `problem.schema.json`. */
export function problemJsonSchema(): Record<string, unknown> {
  const oneOfKeys = (...keys: string[]): object[] => keys.map((key) => ({ required: [key] }));
  const parameter = z.union([rangeSchema, valuesSchema, choiceSchema]);
  const schema = z.toJSONSchema(problemOf(parameter, constraintSchema, outputSchema), {
    target: 'draft-7',
    metadata: descriptions,
    override({ zodSchema, jsonSchema }) {
      if (zodSchema === (constraintSchema as unknown)) {
        Object.assign(jsonSchema, { anyOf: oneOfKeys('min', 'max') });
      }
    },
  });
  return { title: 'A corbo problem', ...schema, oneOf: oneOfKeys('minimize', 'maximize') };
}
