import { cube, define, sum } from './define.js';

const { sin, cos, atan2, sqrt, hypot, PI, SQRT2 } = Math;

export const TUNING = [
  // Gelbart et al. (2014): a disc excludes two of the three minima.
  define('tuning', {
    name: 'branin',
    box: [
      [-5, 10],
      [0, 15],
    ],
    optimum: 0.39788735773,
    minimiser: [3.141592654808, 2.274999996289],
    evaluate: ([a, b]) => [
      (b - (5.1 * a ** 2) / (4 * PI ** 2) + (5 * a) / PI - 6) ** 2 + 10 * (1 - 1 / (8 * PI)) * cos(a) + 10,
      50 - (a - 2.5) ** 2 - (b - 7.5) ** 2,
    ],
  }),
  // Townsend (2014): many minima inside a heart.
  define('tuning', {
    name: 'townsend',
    box: [
      [-2.25, 2.25],
      [-2.5, 1.75],
    ],
    optimum: -2.0239883623,
    minimiser: [2.00529271553, 1.194452883921],
    evaluate: ([a, b]) => {
      const t = atan2(a, b);
      const height = 2 * cos(t) - cos(2 * t) / 2 - cos(3 * t) / 4 - cos(4 * t) / 8;
      return [-(cos((a - 0.1) * b) ** 2) - a * sin(3 * a + b), height ** 2 + 4 * sin(t) ** 2 - a * a - b * b];
    },
  }),
  // Nowacki's three-bar truss (1974). The areas start at 0.01, since the stresses are infinite at 0.
  define('tuning', {
    name: 'truss',
    box: cube(2, [0.01, 1]),
    optimum: 263.89584338,
    minimiser: [0.7886751349229, 0.408248289536],
    evaluate: ([a, b]) => {
      const stiffness = SQRT2 * a ** 2 + 2 * a * b;
      return [
        100 * (2 * SQRT2 * a + b),
        2 - (2 * (SQRT2 * a + b)) / stiffness,
        2 - (2 * b) / stiffness,
        2 - 2 / (a + SQRT2 * b),
      ];
    },
  }),
  // Styblinski and Tang (1990), with a rippled constraint.
  define('tuning', {
    name: 'styblinski4',
    box: cube(4, [-5, 5]),
    optimum: -156.66466282,
    minimiser: [-2.903534028661, -2.903534028855, -2.903534028863, -2.903534030996],
    evaluate: (x) => [
      sum(x.map((value) => value ** 4 - 16 * value ** 2 + 5 * value)) / 2,
      0.5 - sin(x[0] + 2 * x[1]) + cos(x[2]) * cos(2 * x[3]),
    ],
  }),
  // The welded beam, as in Coello (2000), without two constraints that do not bind.
  define('tuning', {
    name: 'weld',
    box: [
      [0.125, 2],
      [0.1, 10],
      [0.1, 10],
      [0.1, 2],
    ],
    optimum: 1.7248523086,
    minimiser: [0.2057296397944, 3.470488665532, 9.036623910156, 0.2057296397955],
    evaluate: ([h, l, t, b]) => {
      const radius = hypot(l / 2, (h + t) / 2);
      const polarMoment = 2 * SQRT2 * h * l * (l ** 2 / 12 + ((h + t) / 2) ** 2);
      const direct = 6000 / (SQRT2 * h * l);
      const torsion = (6000 * (14 + l / 2) * radius) / polarMoment;
      const shear = sqrt(direct ** 2 + (direct * torsion * l) / radius + torsion ** 2);
      const buckling = ((4.013 * 30e6 * t * b ** 3) / (6 * 14 ** 2)) * (1 - (t / 28) * sqrt(30 / 48));
      return [
        1.10471 * h ** 2 * l + 0.04811 * t * b * (14 + l),
        13600 - shear,
        30000 - 504000 / (b * t ** 2),
        b - h,
        0.25 - 2.1952 / (b * t ** 3),
        buckling - 6000,
      ];
    },
  }),
  // The problems named g are from the CEC 2006 suite (Liang et al. 2006).
  define('tuning', {
    name: 'g07',
    box: cube(10, [-10, 10]),
    optimum: 24.306209069,
    minimiser: [
      2.171996374633, 2.363682964844, 8.773925736001, 5.095984482522, 0.9906547713373, 1.43057399789,
      1.321644214993, 9.828725813557, 8.280091663445, 8.375926624965,
    ],
    evaluate: ([a, b, c, d, e, f, g, h, i, j]) => [
      sum([
        a * a + b * b + a * b - 14 * a - 16 * b + (c - 10) ** 2 + 4 * (d - 5) ** 2 + (e - 3) ** 2,
        2 * (f - 1) ** 2 + 5 * g * g + 7 * (h - 11) ** 2 + 2 * (i - 10) ** 2 + (j - 7) ** 2 + 45,
      ]),
      105 - 4 * a - 5 * b + 3 * g - 9 * h,
      -10 * a + 8 * b + 17 * g - 2 * h,
      8 * a - 2 * b - 5 * i + 2 * j + 12,
      120 - 3 * (a - 2) ** 2 - 4 * (b - 3) ** 2 - 2 * c * c + 7 * d,
      40 - 5 * a * a - 8 * b - (c - 6) ** 2 + 2 * d,
      -a * a - 2 * (b - 2) ** 2 + 2 * a * b - 14 * e + 6 * f,
      30 - (a - 8) ** 2 / 2 - 2 * (b - 4) ** 2 - 3 * e * e + f,
      3 * a - 6 * b - 12 * (i - 8) ** 2 + 7 * j,
    ],
  }),
];
