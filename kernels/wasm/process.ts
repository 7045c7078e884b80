// Routines of a Gaussian process. Each works on the points [start, end).
import { correlate, pullBack } from './correlation';
import { unpackSymmetric } from './linear-algebra';
import { addSquares, negate, pack, ROW, scale, scaleBy, subtractProduct, unpack, WIDTH } from './panel';
import { next, nextNumber, panelAt, solveBackward, solveForward, widthAt } from './task';

const LEAST_VARIANCE = 1e-18;

export function correlation(start: usize, end: usize, scratch: usize): void {
  const kernel = i32(next()),
    n = next(),
    d = next(),
    a = next(),
    b = next(),
    out = next();
  const panel = scratch + d * ROW;
  for (let point = start; point < end; point += WIDTH) {
    const width = widthAt(point, end);
    pack(scratch, d, width, a + 8 * point * d, 8, 8 * d);
    correlate(kernel, panel, scratch, d, b, n);
    unpack(panel, n, width, out + 8 * point * n, 8, 8 * n);
  }
}

export function selfCorrelation(start: usize, end: usize, scratch: usize): void {
  const kernel = i32(next()),
    n = next(),
    d = next(),
    x = next(),
    out = next();
  const panel = scratch + d * ROW;
  for (let point = start; point < end; point += WIDTH) {
    const width = widthAt(point, end);
    pack(scratch, d, width, x + 8 * point * d, 8, 8 * d);
    correlate(kernel, panel, scratch, d, x + 8 * point * d, n - point);
    unpackSymmetric(panel, n, point, width, out);
  }
}

export function correlationGradient(start: usize, end: usize, scratch: usize): void {
  const kernel = i32(next()),
    n = next(),
    d = next(),
    a = next(),
    b = next();
  const dy = next(),
    runStep = next() * 8,
    pointStep = next() * 8,
    factor = nextNumber(),
    out = next();
  const weights = scratch + d * ROW;
  for (let point = start; point < end; point += WIDTH) {
    const width = widthAt(point, end);
    pack(scratch, d, width, a + 8 * point * d, 8, 8 * d);
    pack(weights, n, width, dy + point * pointStep, runStep, pointStep);
    pullBack(kernel, weights, scratch, d, b, n, weights + n * ROW);
    scaleBy(scratch, d, factor);
    unpack(scratch, d, width, out + 8 * point * d, 8, 8 * d);
  }
}

// The arguments that krige and its gradient share. Each thread has its own globals.
let kernel: i32, n: usize, d: usize, q: usize, columns: usize, sdScale: f64;
let x: usize,
  trend: usize,
  trendStep: usize,
  inverseScales: usize,
  runs: usize,
  lower: usize,
  weights: usize,
  memo: usize;

function readProcess(): void {
  kernel = i32(next());
  n = next();
  d = next();
  q = next();
  columns = next();
  sdScale = nextNumber();
  x = next();
  trend = next();
  trendStep = next() * 8;
  inverseScales = next();
  runs = next();
  lower = next();
  weights = next();
  memo = next();
}

function applyScales(points: usize): void {
  for (let axis: usize = 0; axis < d; axis++)
    scaleBy(points + axis * ROW, 1, load<f64>(inverseScales + 8 * axis));
}

function packPoints(points: usize, point: usize, width: usize): void {
  pack(points, d, width, x + 8 * point * d, 8, 8 * d);
  applyScales(points);
}

/** Fills panels with n rows of v, then the rows of t, then one of the variance. */
function posterior(panels: usize, start: usize, end: usize, points: usize): void {
  const height = n + columns + 1;
  for (let point = start; point < end; point += WIDTH) {
    packPoints(points, point, widthAt(point, end));
    correlate(kernel, panelAt(panels, height, start, point), points, d, runs, n);
  }
  solveForward(lower, n, panels, height, start, end);
  for (let point = start; point < end; point += WIDTH) {
    const v = panelAt(panels, height, start, point);
    const t = v + n * ROW;
    const variance = t + columns * ROW;
    pack(t, columns, widthAt(point, end), trend + point * trendStep, 8, trendStep);
    negate(t, columns);
    subtractProduct(t, columns, weights, 8, 8 * columns, v, n);
    negate(t, columns);
    memory.fill(variance, 0, ROW);
    addSquares(variance, v, n);
    for (let at = variance; at < variance + ROW; at += 8) store<f64>(at, 1 - load<f64>(at));
    addSquares(variance, t + q * ROW, columns - q);
  }
}

export function krige(start: usize, end: usize, scratch: usize): void {
  readProcess();
  const mean = next(),
    sd = next();
  const height = n + columns + 1;
  const panels = memo ? panelAt(memo, height, 0, start) : scratch + d * ROW;
  posterior(panels, start, end, scratch);
  for (let point = start; point < end; point += WIDTH) {
    const width = widthAt(point, end);
    const t = panelAt(panels, height, start, point) + n * ROW;
    unpack(t, q, width, mean + 8 * point * q, 8, 8 * q);
    for (let lane: usize = 0; lane < width; lane++) {
      const variance = load<f64>(t + columns * ROW + 8 * lane);
      store<f64>(sd + 8 * (point + lane), sdScale * sqrt(max(variance, LEAST_VARIANCE)));
    }
  }
}

/** With u = dSd·scale/√variance: dt = [dMean, u·t[q..]], dv = weights·dt − u·v, and then back through the solve. */
export function krigeGradient(start: usize, end: usize, scratch: usize): void {
  readProcess();
  const dMean = next(),
    dSd = next(),
    dx = next(),
    dTrend = next();
  const height = n + columns + 1;
  const spare = scratch + d * ROW;
  const panels = spare + n * ROW;
  if (memo) memory.copy(panels, panelAt(memo, height, 0, start), panelAt(0, height, start, end + WIDTH - 1));
  else posterior(panels, start, end, scratch);
  for (let point = start; point < end; point += WIDTH) {
    const width = widthAt(point, end);
    const v = panelAt(panels, height, start, point);
    const t = v + n * ROW;
    const u = t + columns * ROW;
    for (let lane: usize = 0; lane < WIDTH; lane++) {
      const variance = load<f64>(u + 8 * lane);
      const isFlat = lane >= width || variance <= LEAST_VARIANCE;
      store<f64>(u + 8 * lane, isFlat ? 0 : (load<f64>(dSd + 8 * (point + lane)) * sdScale) / sqrt(variance));
    }
    scale(v, n + columns, v128.load(u), v128.load(u, 16));
    pack(t, q, width, dMean + 8 * point * q, 8, 8 * q);
    unpack(t, columns, width, dTrend + 8 * point * columns, 8, 8 * columns);
    subtractProduct(v, n, weights, 8 * columns, 8, t, columns);
  }
  solveBackward(lower, n, panels, height, start, end);
  for (let point = start; point < end; point += WIDTH) {
    const width = widthAt(point, end);
    packPoints(scratch, point, width);
    pullBack(kernel, panelAt(panels, height, start, point), scratch, d, runs, n, spare);
    applyScales(scratch);
    negate(scratch, d);
    unpack(scratch, d, width, dx + 8 * point * d, 8, 8 * d);
  }
}
