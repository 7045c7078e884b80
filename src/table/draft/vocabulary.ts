/** Words in the headings of lab tables. Each entry is a pattern for whole words, in lower case. */

/** The longest come first, so that `yield stress` is not taken for `yield`. */
function anyOf(list: string): string {
  const entries = list.replace(/\s+/g, ' ').split(', ');
  return `(?:${entries.sort((a, b) => b.length - a.length).join('|')})`;
}

const words = (list: string): RegExp => new RegExp(`(?<![\\p{L}\\d])${anyOf(list)}s?(?![\\p{L}\\d])`, 'gu');

export interface ResultWords {
  pattern: RegExp;
  goal?: 'minimize' | 'maximize';
  /** Whether people mostly seek it, rather than keep it within a limit. */
  isAim?: boolean;
  /** Whether it is often set, too, as the mass of a sample is. */
  mayBeSet?: boolean;
}

/** Where two entries match the same words, as `wear` and `wear resistance` do, the longer match counts. */
export const RESULTS: readonly ResultWords[] = [
  {
    goal: 'maximize',
    isAim: true,
    pattern: words(`yield, yld, turnover, to[nf], sty, titer, titre, productivity, activity, efficiency, pce,
      eqe, plqy, (?:yield )?strength(?! to weight), uts, yield stress, toughness, adhesion, lifetime, cycle life,
      fatigue life, shelf life, throughput, accuracy, score, f1 score, auc, profit, revenue, reward, fitness,
      desirability, figure of merit, fom, recovery, removal(?: rate)?, mrr, viability, acceptability, liking,
      lift (?:to )?drag, strength to weight,
      (?:wear|corrosion|scratch|impact|abrasion) resistance, (?:drag|weight|cost) reduction,
      ausbeute, festigkeit, rendement, rendimiento`),
  },
  {
    goal: 'minimize',
    isAim: true,
    pattern: words(`cost, loss, error, rmse, mse, mae, regret, misfit, deformation, distortion, drag, gwp,
      emission, latency, instability, overpotential, kosten`),
  },
  {
    goal: 'maximize',
    pattern:
      words(`conversion, conv, selectivity, sel, purity, ee, enantiomeric excess, stiffness, lift, voc, jsc,
      fill factor, ff, retention(?! time), stability, safety factor, factor of safety, fos, gloss, uptake,
      open circuit voltage, short circuit current(?: density)?, relative density, flux, rejection,
      (?:failure|breaking|buckling|ultimate) (?:load|force), (?:time|cycles) to failure, sensitivity, snr, umsatz`),
  },
  {
    goal: 'minimize',
    pattern:
      words(`deflection, warpage, warp, shrinkage, roughness, ra, rz, wear, defect, crack, void, impurity,
      impurities, by ?product, side product, waste, scrap, e factor, pmi, runtime, run time, pdi, dispersity,
      polydispersity, haze, leakage, pressure drop, von mises, sheet resistance, corrosion rate, toxicity,
      (?:print|printing|build|cycle) time, (?:energy|fuel|power) consumption, cutting force,
      delamination, stringing, burr`),
  },
  {
    goal: 'maximize',
    isAim: true,
    mayBeSet: true,
    pattern: words('hardness, conductivity, capacity, capacitance, quality, rating'),
  },
  { goal: 'minimize', isAim: true, mayBeSet: true, pattern: words('mass, weight, price') },
  { goal: 'maximize', mayBeSet: true, pattern: words('modulus') },
  { goal: 'minimize', mayBeSet: true, pattern: words('stress, displacement, porosity, co2') },
  {
    pattern: words(`elongation, absorbance, transmittance, reflectance, crystallinity, slump, contact angle,
      zeta, tg, glass transition, band ?gap, degradation, swelling, solubility, retention time, peak area,
      thermal conductivity, (?:loss|storage) modulus, (?:docking|z) score, emission (?:peak|wavelength), fwhm,
      (?:dry|fresh|wet|product|cell|fruit|isolated) (?:mass|weight),
      return loss, release, (?:fib(?:er|re)|droplet) diameter, grain size`),
  },
  { mayBeSet: true, pattern: words('viscosity, strain, resistance, resistivity, intensity, signal') },
];

/** The result that the table is about, with no hint of which way is better. */
export const THE_RESULT = words(
  'objective, obj, response, result, outcome, output(?= ?\\d*$), ^target$, ^value$, ^y ?\\d*$',
);

/** Words that may follow the name of a result and leave it one. */
export const TAILS = words(
  `\\d+, rate, index, coefficient, coeff, factor, value, level, count, percent, percentage, pct, mean, avg, max`,
);

/** Words that turn a result's direction round, or make it a distance from something. */
export const TURNED = words(`neg, negative, minus, inverse, inv, reduction, decrease, drop, change, deviation,
  difference, variation, saving, fade, decay, degradation, penalty, gap, rank`);

export const SETTINGS = words(
  `set ?point, setting, param, parameter, input, ^x ?\\d+$, ^factor, speed, rpm, feed,
  loading, dose, dosage, equiv, equivalent, eq, molarity, catalyst, ligand, solvent, base, additive, reagent,
  substrate, precursor, material, infill, nozzle, layer height, anneal, annealing, spin, dwell, hatch,
  learning rate, lr, batch size, epoch, dropout, weight decay, ionic strength, field strength, (?:light|uv|laser) intensity, (?:mol|molecular)
  weight, (?:mass|weight) (?:fraction|ratio|percent|flow), (?:sample|adsorbent) (?:mass|weight),
  water activity, loss on ignition, applied, inlet, nominal`.replace(/\n */g, ' '),
);

/** Mostly set, but measured in some tables. */
export const QUANTITIES =
  words(`temp, temperature, time, duration, pressure, conc, concentration, ph, flow, rate,
  power, voltage, current, frequency, ratio, fraction, content, amount, volume, thickness, width, height, length,
  depth, radius, diameter, angle, distance, spacing, velocity, humidity, layer, load, age, initial, type, method`);

/** Words that make any quantity a reading. */
export const READINGS = words(
  'measured, observed, achieved, resulting, actual, final, outlet, peak, max, mean, avg',
);

/** How sure another result is. */
export const SPREADS = words(
  'std, stdev, stddev, sd, sem, uncertainty, variance, standard (?:deviation|error), ±',
);

/** What a spreadsheet works out from other columns. */
export const COMPUTED = words(
  'total, sum, ratio, per, coded, delta, diff, difference, density, log, squared',
);

/** Shares that cannot pass 100%. An elongation or a gain can. */
export const SHARES =
  words(`yield, yld, conversion, conv, selectivity, purity, efficiency, pce, eqe, plqy, accuracy,
  removal, fill factor, ff, porosity, crystallinity, transmittance, reflectance`);

const THINGS =
  anyOf(`run, trial, sample, specimen, exp, expt, experiment, test, batch, entry, row, case, job, sim,
  simulation, design, point, device, cell, coupon, part, mix, mixture, blend, formulation, recipe, reaction, rxn, lot,
  serial, std, standard, iteration, iter, replicate, rep, repeat, well, vial, plate, notebook, eln`);
const TAGS = anyOf('#, id, no, nr, num, number, name, index, idx, label, order, code');

/** Whole headings that name a run. */
export const LABEL = new RegExp(
  `^(?:${TAGS}|(?:s|sl|sr) no|uuid|unnamed(?: \\d+)?|${THINGS} ?${TAGS}|run|trial|sample|specimen|exp|expt|experiment|batch|entry|row|iteration|replicate|rep|vial|well)$`,
);

/** Whole headings that may name a group of runs, or a choice. */
export const GROUP = new RegExp(`^(?:${THINGS}|group|condition|treatment|config|configuration|pattern)$`);

/** Whole headings that often say where or when a run was made, and may also be set. */
export const PLACE = /^(?:plate|tray|rack|slot|position|lot|day|week|shift|session)$/;

/** Whole headings of what is noted beside a run, by people or by the program that planned it. */
export const RECORD = new RegExp(
  `^${anyOf(`(?:trial |run )?(?:state|status), reason, notes?, comments?, remarks?, observations?, description,
    (?:\\w+ )?date, date ?time(?: \\w+)?, timestamp, operator, user, author, feasible, measure, priority,
    (?:random )?seed, pt type, center pt, blocks?, ref, reference, doi, file(?: ?name)?, p feasible, p failure, log eci, expected gain,
    (?:#|n|no|number) (?:of )?(?:measurements|replicates|repeats|samples)`)}$`,
);
