import { cube, define, sum } from './define.js';

const { sin, cos, exp, sqrt } = Math;

export const HELD_OUT = [
  // Mishra's bird (2006).
  define('held-out', {
    name: 'bird',
    box: [
      [-10, 0],
      [-6.5, 0],
    ],
    optimum: -106.76453675,
    minimiser: [-3.130246803474, -1.582142176928],
    evaluate: ([a, b]) => [
      sin(b) * exp((1 - cos(a)) ** 2) + cos(a) * exp((1 - sin(b)) ** 2) + (a - b) ** 2,
      25 - (a + 5) ** 2 - (b + 5) ** 2,
    ],
  }),
  define('held-out', {
    name: 'g24',
    box: [
      [0, 3],
      [0, 4],
    ],
    optimum: -5.5080132716,
    minimiser: [2.329520197478, 3.178493074115],
    evaluate: ([a, b]) => [
      -a - b,
      2 * a ** 4 - 8 * a ** 3 + 8 * a ** 2 + 2 - b,
      4 * a ** 4 - 32 * a ** 3 + 88 * a ** 2 - 96 * a + 36 - b,
    ],
  }),
  define('held-out', {
    name: 'g04',
    box: [[78, 102], [33, 45], ...cube(3, [27, 45])],
    optimum: -30665.538672,
    minimiser: [78, 33, 29.99525602569, 45, 36.77581290578],
    evaluate: ([a, b, c, d, e]) => {
      const u = 85.334407 + 0.0056858 * b * e + 0.0006262 * a * d - 0.0022053 * c * e;
      const v = 80.51249 + 0.0071317 * b * e + 0.0029955 * a * b + 0.0021813 * c * c;
      const w = 9.300961 + 0.0047026 * c * e + 0.0012547 * a * c + 0.0019085 * c * d;
      const y = 5.3578547 * c * c + 0.8356891 * a * e + 37.293239 * a - 40792.141;
      return [y, u, 92 - u, v - 90, 110 - v, w - 20, 25 - w];
    },
  }),
  // Svanberg's cantilever (1987), with sections from 1 to 10.
  define('held-out', {
    name: 'cantilever',
    box: cube(5, [1, 10]),
    optimum: 1.3399563606,
    minimiser: [6.016015891338, 5.309173857536, 4.494329575973, 3.501474969558, 2.152665330589],
    evaluate: (x) => [
      0.0624 * sum(x),
      1 - sum([61, 37, 19, 7, 1].map((load, index) => load / x[index] ** 3)),
    ],
  }),
  define('held-out', {
    name: 'g09',
    box: cube(7, [-10, 10]),
    optimum: 680.63005738,
    minimiser: [
      2.330499357233, 1.951372372844, -0.4775413922322, 4.365726239705, -0.6244869834263, 1.038131000867,
      1.594226685379,
    ],
    evaluate: ([a, b, c, d, e, f, g]) => [
      sum([
        (a - 10) ** 2 + 5 * (b - 12) ** 2 + c ** 4 + 3 * (d - 11) ** 2,
        10 * e ** 6 + 7 * f * f + g ** 4 - 4 * f * g - 10 * f - 8 * g,
      ]),
      127 - 2 * a * a - 3 * b ** 4 - c - 4 * d * d - 5 * e,
      282 - 7 * a - 3 * b - 10 * c * c - d + e,
      196 - 23 * a - b * b - 6 * f * f + 8 * g,
      -4 * a * a - b * b + 3 * a * b - 2 * c * c - 5 * f + 11 * g,
    ],
  }),
  // Golinski's speed reducer (1973), with a continuous number of teeth.
  define('held-out', {
    name: 'reducer',
    box: [
      [2.6, 3.6],
      [0.7, 0.8],
      [17, 28],
      [7.3, 8.3],
      [7.3, 8.3],
      [2.9, 3.9],
      [5, 5.5],
    ],
    optimum: 2994.4710661,
    minimiser: [3.500000000001, 0.7, 17, 7.3, 7.715319911479, 3.350214666097, 5.28665446498],
    evaluate: ([b, m, n, l1, l2, d1, d2]) => [
      sum([
        0.7854 * b * m * m * (3.3333 * n * n + 14.9334 * n - 43.0934) - 1.508 * b * (d1 ** 2 + d2 ** 2),
        7.4777 * (d1 ** 3 + d2 ** 3) + 0.7854 * (l1 * d1 ** 2 + l2 * d2 ** 2),
      ]),
      1 - 27 / (b * m * m * n),
      1 - 397.5 / (b * (m * n) ** 2),
      1 - (1.93 * l1 ** 3) / (m * n * d1 ** 4),
      1 - (1.93 * l2 ** 3) / (m * n * d2 ** 4),
      1 - sqrt(((745 * l1) / (m * n)) ** 2 + 16.9e6) / (110 * d1 ** 3),
      1 - sqrt(((745 * l2) / (m * n)) ** 2 + 157.5e6) / (85 * d2 ** 3),
      1 - (m * n) / 40,
      1 - (5 * m) / b,
      1 - b / (12 * m),
      1 - (1.5 * d1 + 1.9) / l1,
      1 - (1.1 * d2 + 1.9) / l2,
    ],
  }),
];
