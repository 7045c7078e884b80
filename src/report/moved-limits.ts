import type { ModelSummary } from '../api/types.js';
import type { ParsedProblem } from '../problem/problem.js';

/** A sentence for each limit that the model has moved, because readings lie exactly on it. */
export function movedLimitNotes({ constraints }: ParsedProblem, outputs: ModelSummary['outputs']): string[] {
  return constraints.flatMap(({ name, ...stated }) =>
    (['min', 'max'] as const).flatMap((side) => {
      const moved = Number(outputs[name]?.limits?.[side]?.toPrecision(8) ?? stated[side]);
      if (moved === stated[side]) return [];
      return `Several values of ${name} lie exactly on its limit of ${stated[side]}, and meet it. So the chances are for a limit of ${moved}, half a step further.`;
    }),
  );
}
