/** Textbook EP for a probit classifier: one site at a time, dense inverses, and tilted moments by quadrature. */
import { correlations, dot, invert, range, times } from './dense.js';

const density = (z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);

/** Simpson's rule. */
function integral(f, from, to, steps = 200) {
  const weight = (i) => (i === 0 || i === steps ? 1 : i % 2 ? 4 : 2);
  const width = (to - from) / steps;
  return (range(steps + 1).reduce((sum, i) => sum + weight(i) * f(from + i * width), 0) * width) / 3;
}

/** The prior covariance of f + ε: the process, the plane and the nugget. */
export function covariances(points, { lengthScales, nugget, planeScale }) {
  const plane = (x) => [1, ...x.map((value, k) => (value - 0.5) / lengthScales[k])];
  const planar = (a, b) => planeScale ** 2 * dot(plane(a), plane(b));
  const { R, r } = correlations(points, { lengthScales, nugget });
  return {
    K: R.map((row, i) => row.map((value, j) => value + planar(points[i], points[j]))),
    k: (x) => r(x).map((value, i) => value + planar(x, points[i])),
    variance: (x) => 1 + nugget + planar(x, x),
  };
}

/** The mass, mean and variance of a normal times the likelihood of a verdict. */
function tilted(mean, sd, sign, accidentRate) {
  const [boundary, [below, above]] = [-mean / sd, sign > 0 ? [0, 1 - accidentRate] : [1, accidentRate]];
  const [mass, first, second] = range(3).map((power) => {
    const f = (z) => z ** power * density(z);
    return below * integral(f, -9, boundary, 1000) + above * integral(f, boundary, 9, 1000);
  });
  return {
    mass,
    mean: mean + (sd * first) / mass,
    variance: sd ** 2 * (second / mass - (first / mass) ** 2),
  };
}

export function denseEp(points, signs, model, accidentRate = 0) {
  const { K, k, variance } = covariances(points, model);
  const prior = invert(K);
  const [tau, nu] = [signs.map(() => 0), signs.map(() => 0)];
  const posterior = () => invert(prior.inverse.map((row, i) => row.with(i, row[i] + tau[i])));
  const [logScales, cavities] = [[], []] as [number[], number[]];
  for (let sweep = 0; sweep < 15; sweep++) {
    signs.forEach((sign, i) => {
      const row = posterior().inverse[i];
      const v = 1 / (1 / row[i] - tau[i]);
      const m = v * (dot(row, nu) / row[i] - nu[i]);
      const wanted = tilted(m, Math.sqrt(v), sign, accidentRate);
      tau[i] = Math.max(0, 1 / wanted.variance - 1 / v);
      nu[i] = wanted.mean * (1 / v + tau[i]) - m / v;
      const site = (f) => Math.exp(nu[i] * f - (tau[i] * f * f) / 2);
      logScales[i] = Math.log(
        wanted.mass / integral((z) => density(z) * site(m + Math.sqrt(v) * z), -12, 12),
      );
      cavities[i] = m / Math.sqrt(v);
    });
  }
  const { inverse: covariance, logDet } = posterior();
  const mean = times(covariance, nu);
  return {
    /** Each run's cavity mean, in standard deviations. */
    cavities,
    logEvidence: logScales.reduce((a, b) => a + b) + (dot(mean, nu) - logDet - prior.logDet) / 2,
    at(x) {
      const a = times(prior.inverse, k(x));
      return { mean: dot(a, mean), sd: Math.sqrt(variance(x) - dot(a, k(x)) + dot(a, times(covariance, a))) };
    },
  };
}
