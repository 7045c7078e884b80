import type { Output } from '../model/data/output.js';
import type { Surrogate } from '../model/surrogate.js';

/** The outputs that the problem names, in its order. */
export function namedOutputs({ outputs }: Surrogate): Output[] {
  return outputs.filter(({ role }) => role !== 'completion');
}

/** An entry for each output that has one. An objective that is also a constraint appears once, as the objective. */
export function byName<T>(
  surrogate: Surrogate,
  describe: (output: Output) => T | undefined,
): Record<string, T> {
  const outputs = namedOutputs(surrogate).filter(
    ({ name, column }) => surrogate.problem.outputs.indexOf(name) === column,
  );
  return Object.fromEntries(
    outputs.map((output) => [output.name, describe(output)]).filter(([, entry]) => entry !== undefined),
  );
}
