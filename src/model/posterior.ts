import { constant, logNormalCdf, read, scoped, tf, type Tensor } from '../tensor/index.js';
import { boundaryDoubt, passesAtOne } from './pass-fail.js';
import { loadingsOf, predictor, sigmaOf, type Marginal, type Process } from './process.js';
import { processOf, type Surrogate } from './surrogate.js';
import { momentsGraph, toLatent } from './warp.js';

/** The joint normal distribution of the latent responses at each of m points. */
export interface Posterior {
  /** By response. One that never varied has none. */
  readonly marginals: (Marginal | undefined)[];
  /** The constraints of {@link linkedConstraints} side by side, each [m, J], with their correlation to the objective. */
  readonly linked?: Marginal & { readonly rho: Tensor };
}

/** The constraints that are correlated with the objective. */
export function linkedConstraints(surrogate: Surrogate): readonly number[] {
  if (surrogate.coupling?.outputs[0] === 0) return surrogate.coupling.outputs.slice(1);
  return processOf(surrogate, 0)?.regressors ?? [];
}

export function sideBySide(marginals: Marginal[]): Marginal {
  if (marginals.length === 1) return marginals[0];
  const join = (key: keyof Marginal): Tensor =>
    tf.concat(
      marginals.map((marginal) => marginal[key]),
      1,
    );
  return { mean: join('mean'), sd: join('sd') };
}

/** The graph of one of a surrogate's processes. */
export function responsePredictor(surrogate: Surrogate, process: Process): ReturnType<typeof predictor> {
  const predict = predictor(process, surrogate);
  const [output] = process.outputs;
  const { isPassFail, values, rows } = surrogate.responses[output];
  if (!isPassFail) return predict;
  const doubt = constant((boundaryDoubt(values, rows) / surrogate.scalings[output].spread) ** 2);
  return (x) => predict(x).map(({ mean, sd }) => ({ mean, sd: tf.sqrt(tf.add(tf.square(sd), doubt)) }));
}

/** Uploads a surrogate, and returns the graph from features [m, D] to the posterior. */
export function posteriorGraph(surrogate: Surrogate): (x: Tensor) => Posterior {
  const { processes, coupling } = surrogate;
  const predictors = processes.map((process) => responsePredictor(surrogate, process));
  const links = linkedConstraints(surrogate);
  const weights =
    links.length === 0
      ? undefined
      : constant(coupling?.correlation[0].slice(1) ?? loadingsOf(processOf(surrogate, 0)!));
  return (x) => {
    const marginals = new Array<Marginal | undefined>(surrogate.responses.length);
    const constraints = (): Marginal => sideBySide(links.map((output) => marginals[output]!));
    let linked: Posterior['linked'];
    processes.forEach(({ outputs, regressors }, index) => {
      if (regressors.length === 0) {
        predictors[index](x).forEach((marginal, position) => (marginals[outputs[position]] = marginal));
        return;
      }
      // y = Σ β_j z_j + δ, so σ_y² = Σ β_j² σ_j² + σ_δ², and ρ_j = β_j σ_j / σ_y.
      const z = constraints();
      const [{ mean, sd: residualSd }] = predictors[index](x, z.mean);
      const inherited = tf.mul(z.sd, weights!);
      const squares = tf.square(inherited);
      const sd = tf.sqrt(
        tf.add(links.length > 1 ? tf.sum(squares, 1, true) : squares, tf.square(residualSd)),
      );
      marginals[0] = { mean, sd };
      linked = { ...z, rho: tf.div(inherited, sd) };
    });
    if (coupling && weights) {
      // Under Σ ⊗ R the posterior correlation is ρ at every x.
      const z = constraints();
      linked = { ...z, rho: tf.broadcastTo(weights, z.mean.shape) };
    }
    return { marginals, linked };
  };
}

/** A graph for each output's mean and standard deviation in the user's units, each [m, 1]. */
export function userMomentsGraph(surrogate: Surrogate): (x: Tensor, posterior: Posterior) => Marginal[] {
  const { responses, scalings, problem } = surrogate;
  const graphs = problem.outputs.map((_, output): ((x: Tensor, marginal?: Marginal) => [Tensor, Tensor]) => {
    const { sign, values, rows, varies, isPassFail, lower } = responses[output];
    const onePasses = isPassFail && passesAtOne(problem.constraints[output - 1]);
    if (!varies) {
      const value = isPassFail ? Number(values[rows[0]] > 0 === onePasses) : sign * values[rows[0]];
      // One value says nothing of how far the next may lie, so its own size stands in.
      const doubt = rows.length > 1 ? 0 : scalings[output].spread;
      const [zero, mean, sd] = (rows.length > 0 ? [0, value, doubt] : [0, NaN, NaN]).map((v) => constant(v));
      return (x) => {
        const zeros = tf.mul(tf.slice(x, [0, 0], [-1, 1]), zero);
        return [tf.add(zeros, mean), tf.add(zeros, sd)];
      };
    }
    if (!isPassFail) {
      const moments = momentsGraph(scalings[output], sign);
      return (_, marginal) => moments(marginal!.mean, marginal!.sd);
    }
    const [limit, half] = [constant(toLatent(lower, scalings[output])), constant(0.5)];
    return (_, marginal) => {
      const slack = tf.div(tf.sub(marginal!.mean, limit), marginal!.sd);
      const [logPass, logFail] = [logNormalCdf(slack), logNormalCdf(tf.neg(slack))];
      return [tf.exp(onePasses ? logPass : logFail), tf.exp(tf.mul(tf.add(logPass, logFail), half))];
    };
  });
  return (x, { marginals }) =>
    graphs.map((graph, output) => {
      const [mean, sd] = graph(x, marginals[output]);
      return { mean, sd };
    });
}

/** The posterior on the latent scale at some runs, by response. */
export function latentMarginals(
  surrogate: Surrogate,
  rows: number[],
): (Record<keyof Marginal, Float64Array> | undefined)[] {
  return scoped(() => {
    const x = surrogate.features.encode(rows.map((row) => surrogate.points[row]));
    const { marginals } = posteriorGraph(surrogate)(x);
    return Array.from(
      marginals,
      (marginal) => marginal && { mean: read(marginal.mean), sd: read(marginal.sd) },
    );
  });
}

/** Noise below this share of an output's standard deviation is taken for rounding. */
const LEAST_NOISE = 1e-3;

/** Whether measurements of a response scatter around the model's mean. */
export function isNoisy(surrogate: Surrogate, output: number): boolean {
  const variance = (j: number): number => {
    const process = processOf(surrogate, j);
    if (!process) return 0;
    const own =
      sigmaOf(process, process.outputs.indexOf(j)) ** 2 * Math.exp(process.hyperparameters.logNugget);
    return loadingsOf(process).reduce(
      (sum, beta, i) => sum + beta ** 2 * variance(process.regressors[i]),
      own,
    );
  };
  return surrogate.fitsNoise && variance(output) > LEAST_NOISE ** 2;
}
