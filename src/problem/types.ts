import type { Bounds } from './bounds.js';

/** A numeric parameter. With `step`, it takes the values min, min + step, … up to max. Equal ends hold it there. */
export interface RangeSpec {
  readonly min: number;
  readonly max: number;
  readonly step?: number;
  /** `linear` or `log`. The type admits any string, which is all that TypeScript knows of one from JSON or a variable. */
  readonly scale?: 'linear' | 'log' | (string & {});
  readonly unit?: string;
}

/** A numeric parameter that takes only the listed values. Past runs may lie between them, or beyond. */
export interface ValuesSpec {
  readonly values: readonly number[];
  /** `linear` or `log`. */
  readonly scale?: RangeSpec['scale'];
  readonly unit?: string;
}

export type Choice = string | number | boolean;

/** A parameter that takes one of several unordered values. */
export interface ChoiceSpec {
  readonly choices: readonly Choice[];
  readonly unit?: string;
}

/** Limits on a measured output. An output of 0 or 1 (or a boolean) with `min: 1` is pass/fail. */
export interface ConstraintSpec {
  readonly min?: number;
  readonly max?: number;
  readonly unit?: string;
  /** The cost of evaluating this output alone, between 0 and 1, where a full evaluation costs 1. */
  readonly cost?: number;
}

/** What is known of the objective or a constraint before any run. */
export interface OutputSpec {
  /** The lowest and the highest value that it can have, as in `[0, 100]`. An open end is null or infinite. */
  readonly range?: readonly (number | null)[];
  /** The standard deviation of one measurement, in the output's unit, or the name under which each run gives its own. */
  readonly noise?: number | string;
}

/** A problem as users write it, in code, YAML or JSON. It has one of `minimize` and `maximize`. */
export interface Problem {
  readonly parameters: Readonly<Record<string, RangeSpec | ValuesSpec | ChoiceSpec>>;
  readonly minimize?: string;
  readonly maximize?: string;
  /** The unit of the objective. */
  readonly unit?: string;
  readonly constraints?: Readonly<Record<string, ConstraintSpec>>;
  readonly outputs?: Readonly<Record<string, OutputSpec>>;
  /** Conditions on the parameters that are known beforehand, such as `T1 - 2 * plies >= 100`. */
  readonly rules?: readonly string[];
}

/** A problem from `JSON.parse` is untyped (the first case), and so are its values. */
type ValueOf<Spec> = unknown extends Spec
  ? Spec
  : Spec extends { readonly choices: readonly (infer Value)[] }
    ? Value
    : number;

/** A value for each of a problem's parameters. */
export type ParameterValues<P extends Problem = Problem> = {
  -readonly [Name in keyof P['parameters']]: ValueOf<P['parameters'][Name]>;
};

type Field<P, Key extends string> = Key extends keyof P ? NonNullable<P[Key]> : never;

/** The names of a problem's objective and constraints. */
export type OutputName<P extends Problem = Problem> = Extract<
  | Field<P, 'minimize'>
  | Field<P, 'maximize'>
  | ('constraints' extends keyof P ? keyof Field<P, 'constraints'> : never),
  string
>;

/** The names under which runs give their noise. */
type NoiseName<P extends Problem> = {
  [Name in keyof Field<P, 'outputs'>]: Extract<Field<Field<P, 'outputs'>[Name], 'noise'>, string>;
}[keyof Field<P, 'outputs'>];

/** What an evaluation measured. An absent or null output is missing; a NaN or infinite one fails the trial. */
export type OutputValues<P extends Problem = Problem> =
  string extends OutputName<P>
    ? object
    : {
        [Name in OutputName<P> | ('outputs' extends keyof P ? NoiseName<P> : never)]?:
          number | boolean | null;
      };

export interface RangeParameter {
  readonly kind: 'range';
  readonly name: string;
  readonly min: number;
  readonly max: number;
  readonly step?: number;
  /** The only values that it takes, ascending from `min` to `max`. A held parameter has one. */
  readonly values?: readonly number[];
  readonly log: boolean;
  readonly unit?: string;
}

export interface ChoiceParameter {
  readonly kind: 'choice';
  readonly name: string;
  readonly choices: readonly Choice[];
  readonly unit?: string;
}

export type Parameter = RangeParameter | ChoiceParameter;

export interface Objective {
  readonly name: string;
  /** Where a run's `outputs` hold it. */
  readonly column: number;
  /** 1 to minimise, −1 to maximise: sign × value is always minimised. */
  readonly sign: 1 | -1;
  /** The values that it can have. An end that is not known is infinite. */
  readonly range: Bounds;
  readonly noise?: OutputSpec['noise'];
  readonly unit?: string;
}

export interface Constraint {
  readonly name: string;
  /** Where a run's `outputs` hold it. */
  readonly column: number;
  /** −Infinity when there is no lower limit. */
  readonly min: number;
  /** Infinity when there is no upper limit. */
  readonly max: number;
  /** The values that it can have. An end that is not known is infinite. */
  readonly range: Bounds;
  readonly noise?: OutputSpec['noise'];
  readonly unit?: string;
  readonly cost?: number;
}

/**
 * A place in the search space, with one coordinate for each parameter. A range's coordinate runs from
 * 0 at `min` to 1 at `max` (in the logarithm on a log scale), and past runs may lie outside that.
 * A held parameter's is 0 at its value. A choice's coordinate is its index.
 */
export type Point = Float64Array;

/** A run in the optimiser's terms. */
export interface Observation {
  readonly point: Point;
  /** By the `column` of each objective and constraint, in the user's units and sign. NaN where missing. */
  readonly outputs: Float64Array;
  /** As `outputs`: the standard deviations that the run gave for them. Absent unless the problem names a column. */
  readonly noise?: Float64Array;
  /** A `pending` run has no result yet; a `failed` one never will. */
  readonly state: 'done' | 'failed' | 'pending';
}

/** Two corners, in a point's coordinates. */
export type Box = Readonly<Record<'lower' | 'upper', Point>>;
