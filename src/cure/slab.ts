/**
 * Heat conduction through a laminate whose two faces follow the oven:
 *
 *   ∂T/∂t = κ ∂²T/∂x² + H ∂α/∂t
 *
 * by central differences on half the thickness, and Crank–Nicolson steps with one correction of the
 * resin's heat. Both are of second order.
 */
import { advanceResin, FRESH_RESIN, k1, warmResin, type Resin } from './resin.js';

// AS4/3501-6, in SI units.
const HEAT_CAPACITY_PER_VOLUME = 1578 * 862;
const CONDUCTIVITY = 0.4135;
const REACTION_HEAT_PER_VOLUME = (1 - 0.52) * 1272 * 473.6e3;

/** κ, in mm² per minute. */
const DIFFUSIVITY = (CONDUCTIVITY / HEAT_CAPACITY_PER_VOLUME) * 1e6 * 60;
/** H: how far a full cure would heat a laminate that lost no heat, in kelvin. */
const ADIABATIC_RISE = REACTION_HEAT_PER_VOLUME / HEAT_CAPACITY_PER_VOLUME;

const WIDEST_CELL_MM = 0.5;
const FEWEST_CELLS = 8;
const LONGEST_STEP_MINUTES = 0.2;

export interface SlabOptions {
  /** Divides the cells and the time steps by this whole number. */
  readonly refinement?: number;
  /** Replaces H. Zero leaves plain conduction. */
  readonly adiabaticRise?: number;
}

/** Node 0 is the mid-plane, and the last node is a face. */
export class Slab {
  private constructor(
    private readonly cellMm: number,
    private readonly options: Required<SlabOptions>,
    readonly celsius: Float64Array,
    readonly resin: readonly Resin[],
  ) {}

  /** An uncured laminate at one temperature. */
  static fresh(thicknessMm: number, celsius: number, options: SlabOptions = {}): Slab {
    const { refinement = 1, adiabaticRise = ADIABATIC_RISE } = options;
    const cells = refinement * Math.max(FEWEST_CELLS, Math.ceil(thicknessMm / 2 / WIDEST_CELL_MM));
    return new Slab(
      thicknessMm / 2 / cells,
      { refinement, adiabaticRise },
      new Float64Array(cells + 1).fill(celsius),
      new Array<Resin>(cells + 1).fill(FRESH_RESIN),
    );
  }

  get hottest(): number {
    return this.celsius.reduce((most, celsius) => Math.max(most, celsius));
  }

  get leastCure(): number {
    return this.resin.reduce((least, { cure }) => Math.min(least, cure), 1);
  }

  /** The mean through the thickness, by the trapezoidal rule. */
  mean(quantity: keyof Resin): number {
    const face = this.resin.length - 1;
    const sum = this.resin.reduce((total, resin) => total + resin[quantity], 0);
    return (sum - (this.resin[0][quantity] + this.resin[face][quantity]) / 2) / face;
  }

  /**
   * A time step short enough for the reaction. It is a continuous function of the state: steps that were
   * accepted or rejected by an error estimate would make the outputs jump.
   */
  get stepMinutes(): number {
    const reactionsPerMinute = k1(this.hottest) * (1 - this.leastCure);
    return LONGEST_STEP_MINUTES / (1 + 3 * reactionsPerMinute) / this.options.refinement;
  }

  /** The slab some minutes later, when its faces have moved steadily to `faceCelsius`. */
  after(minutes: number, faceCelsius: number): Slab {
    const predicted = this.conduct(this.react(this.celsius, minutes), minutes, faceCelsius);
    const reacted = this.react(predicted, minutes);
    const celsius = this.conduct(reacted, minutes, faceCelsius);
    // Without this the strain would miss each step's correction, and be of first order only.
    const resin = reacted.map((state, node) => warmResin(state, celsius[node] - predicted[node]));
    return new Slab(this.cellMm, this.options, celsius, resin);
  }

  private react(endCelsius: Float64Array, minutes: number): Resin[] {
    return this.resin.map((resin, node) =>
      advanceResin(resin, this.celsius[node], endCelsius[node], minutes),
    );
  }

  /** One Crank–Nicolson step with the heat that curing to `resin` gives off, by the Thomas algorithm. */
  private conduct(resin: readonly Resin[], minutes: number, faceCelsius: number): Float64Array {
    const old = this.celsius;
    const face = old.length - 1;
    const coupling = (DIFFUSIVITY * minutes) / (2 * this.cellMm ** 2);
    // The forward sweep leaves next[node] + outerShare[node] × (the temperature one node further out).
    const next = new Float64Array(face + 1);
    const outerShare = new Float64Array(face);
    for (let node = 0; node < face; node++) {
      // At the mid-plane the inner neighbour is the mirror image of the outer one.
      const inner = Math.abs(node - 1);
      const heat = this.options.adiabaticRise * (resin[node].cure - this.resin[node].cure);
      const known = old[node] + coupling * (old[inner] - 2 * old[node] + old[node + 1]) + heat;
      const pivot = 1 + coupling * (node === 0 ? 2 : 2 - outerShare[inner]);
      outerShare[node] = ((node === 0 ? 2 : 1) * coupling) / pivot;
      next[node] = (node === 0 ? known : known + coupling * next[inner]) / pivot;
    }
    next[face] = faceCelsius;
    for (let node = face - 1; node >= 0; node--) next[node] += outerShare[node] * next[node + 1];
    return next;
  }
}
