import { cube, define, sum } from './define.js';

const { sin, cos, exp, hypot, PI } = Math;

const HARTMANN_TERMS = [
  { alpha: 1, a: [10, 3, 17, 3.5, 1.7, 8], p: [1312, 1696, 5569, 124, 8283, 5886] },
  { alpha: 1.2, a: [0.05, 10, 17, 0.1, 8, 14], p: [2329, 4135, 8307, 3736, 1004, 9991] },
  { alpha: 3, a: [3, 3.5, 1.7, 10, 17, 8], p: [2348, 1451, 3522, 2883, 3047, 6650] },
  { alpha: 3.2, a: [17, 8, 0.05, 10, 0.1, 14], p: [4047, 8828, 8732, 5743, 1091, 381] },
];

function hartmann(x: number[]): number {
  const distance = (a: number[], p: number[]): number => sum(x.map((v, j) => a[j] * (v - p[j] / 1e4) ** 2));
  return -sum(HARTMANN_TERMS.map(({ alpha, a, p }) => alpha * exp(-distance(a, p))));
}

export const LISTED = [
  // Gardner et al. (2014).
  define('listed', {
    name: 'gardner1',
    box: cube(2, [0, 6]),
    optimum: -2,
    minimiser: [4.712388980375, 0],
    evaluate: ([a, b]) => [cos(2 * a) * cos(b) + sin(a), 0.5 - cos(a + b)],
  }),
  define('listed', {
    name: 'gardner2',
    box: cube(2, [0, 6]),
    optimum: 0.2532358975,
    minimiser: [4.712388973296, 1.253235897507],
    evaluate: ([a, b]) => [sin(a) + b, -0.95 - sin(a) * sin(b)],
  }),
  // Gramacy et al. (2016).
  define('listed', {
    name: 'gramacy',
    box: cube(2, [0, 1]),
    optimum: 0.599788052,
    minimiser: [0.1951226834762, 0.4046653685345],
    evaluate: ([a, b]) => [a + b, 0.5 * sin(2 * PI * (a * a - 2 * b)) + a + 2 * b - 1.5, 1.5 - a * a - b * b],
  }),
  define('listed', {
    name: 'hartmann6',
    box: cube(6, [0, 1]),
    optimum: -3.32236801,
    minimiser: [
      0.2016895110553, 0.1500106918193, 0.4768739739271, 0.2753324306843, 0.3116516167696, 0.6573005339892,
    ],
    evaluate: (x) => [hartmann(x), 1 - hypot(...x)],
  }),
  define('listed', {
    name: 'spring',
    box: [
      [0.05, 2],
      [0.25, 1.3],
      [2, 15],
    ],
    optimum: 0.012665233,
    minimiser: [0.05168906108695, 0.3567177398992, 11.28896574582],
    evaluate: ([d, D, n]) => [
      (n + 2) * D * d ** 2,
      (D ** 3 * n) / (71785 * d ** 4) - 1,
      1 - (4 * D ** 2 - d * D) / (12566 * (D * d ** 3 - d ** 4)) - 1 / (5108 * d ** 2),
      (140.45 * d) / (D ** 2 * n) - 1,
      1 - (d + D) / 1.5,
    ],
  }),
  define('listed', {
    name: 'vessel',
    box: [...cube(2, [0.0625, 6.1875]), ...cube(2, [10, 200])],
    optimum: 5885.33277,
    minimiser: [0.7781686413825, 0.3846491626341, 40.3196187243, 200],
    evaluate: ([s, h, r, l]) => [
      0.6224 * s * r * l + 1.7781 * h * r ** 2 + 3.1661 * s ** 2 * l + 19.84 * s ** 2 * r,
      s - 0.0193 * r,
      h - 0.00954 * r,
      PI * r ** 2 * l + (4 * PI * r ** 3) / 3 - 1296000,
    ],
  }),
  // Made so that the objective and the constraint share structure.
  define('listed', {
    name: 'coupled',
    box: cube(4, [0, 1]),
    optimum: 1.5026886648,
    minimiser: [0.2993921829861, 0.3452337012352, 0.3397831949988, 0.34935738648],
    evaluate: (x) => {
      const w = sin(7 * x[0] + 2 * x[1]) * cos(5 * x[2] - 3 * x[3]) + x[1] - x[3] ** 2;
      return [3 * w + sum(x.map((value) => (value - 0.35) ** 2)), w - 0.5];
    },
  }),
];
