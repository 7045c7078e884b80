import type { Ledger } from './ledger.js';

/** The name of one of corbo's own columns, such as `state`. It gives way to a parameter or an output of that name. */
export function ownColumn(name: string, ledger: Ledger): string {
  const taken = [...ledger.problem.parameters.map((parameter) => parameter.name), ...ledger.outputNames];
  return taken.some((each) => each.toLowerCase() === name.toLowerCase())
    ? ownColumn(`trial_${name}`, ledger)
    : name;
}
