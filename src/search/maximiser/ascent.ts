import type { Point } from '../../problem/types.js';
import { descend } from '../../support/quasi-newton.js';
import { replayed, tf } from '../../tensor/index.js';
import type { Maximisation, Scored, Start } from './maximisation.js';

const TOLERANCE = 0.005;
/** A quasi-Newton method needs about a step for each dimension to learn the curvature. */
const [BASE_EVALUATIONS, EVALUATIONS_PER_DIMENSION] = [50, 10];
/** A climb ends when no start, at its recent pace, would catch the leader within this many windows of rounds. */
const PATIENCE = 3;
const WINDOW = 8;
/** Standard deviations on the latent scale. */
const BLURS = [1e-2, 3e-4, 1e-5, 3e-7, 1e-8];
/** A maximum that the blur raised by less than this is not on a sharp edge. */
const BLUR_TOLERANCE = 0.05;
/** A blur can also lower a maximum, by about log 2 where it turns a sure limit into an even chance. */
const MOST_BLUR_LOSS = 1;

/** Values and gradients at up to `size` points, under a blur of some variance. */
type Slopes = (points: Point[], blur: number) => Float64Array[];

function slopesOf({ features, graph, hasEdges }: Maximisation, size: number): Slopes {
  const evaluate = replayed([[size, features.width], []], (points, blur) => {
    // Rows do not interact, so the gradient of their sum is each row's own gradient.
    const { value, grad } = tf.valueAndGrad((x) => graph(x, hasEdges ? blur : undefined))(points);
    return [value, grad];
  });
  return (points, blur) => {
    const padded = points.concat(new Array<Point>(size - points.length).fill(points[0]));
    return evaluate(features.matrixOf(padded), [blur]);
  };
}

/** Climbs from every start by autodiff gradients. All starts step together, as one batch of the graph. */
function climb(
  { domain, features }: Maximisation,
  slopes: Slopes,
  starts: Start[],
  movable: boolean[],
  blur: number,
): Scored[] {
  const climbers = starts.map(({ point, reach }) => {
    const options = {
      firstStep: reach,
      longestStep: 0.5,
      tolerance: TOLERANCE,
      // A short step across a ridge is often followed by a long one along it.
      quietSteps: 2,
      maxEvaluations: BASE_EVALUATIONS + EVALUATIONS_PER_DIMENSION * point.length,
    };
    const descent = descend(point, domain.regionAround(point, movable), options);
    return {
      descent,
      next: descent.next().value as Point,
      best: { point, value: -Infinity },
      earlier: -Infinity,
    };
  });
  let active = climbers;
  for (let round = 1; active.length > 0; round++) {
    const [values, gradients] = slopes(
      active.map(({ next }) => next),
      blur,
    );
    active = active.filter((climber, row) => {
      if (values[row] > climber.best.value) climber.best = { point: climber.next, value: values[row] };
      const gradient = features.pointGradient(gradients, row);
      for (let i = 0; i < gradient.length; i++) gradient[i] = movable[i] ? -gradient[i] : 0;
      const state = climber.descent.next({ value: -values[row], gradient });
      if (!state.done) climber.next = state.value;
      return !state.done;
    });
    if (round % WINDOW === 0) {
      const leader = Math.max(...climbers.map(({ best }) => best.value));
      if (
        active.every(
          ({ best, earlier }) => best.value + PATIENCE * (best.value - earlier) < leader - TOLERANCE,
        )
      )
        break;
      for (const climber of active) climber.earlier = climber.best.value;
    }
  }
  return climbers.map(({ best }) => best);
}

/**
 * The local maxima reached from some starts. Once a constraint is known to six digits, its edge is a curved ridge
 * a millionth of the box wide, along which a gradient method can only creep. So, like an interior-point
 * method, the ascent first climbs with the edges blurred, and sharpens them in stages where that matters.
 */
export function ascend(task: Maximisation, starts: Start[], movable: boolean[]): Scored[] {
  const { space } = task.domain;
  const slopes = slopesOf(task, starts.length);
  if (!task.hasEdges) return climb(task, slopes, starts, movable, 0);
  const maxima: Scored[] = [];
  let [open, leader] = [starts, -Infinity];
  for (const blur of BLURS) {
    if (open.length === 0) break;
    const blurred = climb(task, slopes, open, movable, blur ** 2).sort((a, b) => b.value - a.value);
    const [sharp] = slopes(
      blurred.map(({ point }) => point),
      0,
    );
    blurred.forEach(({ point }, row) => {
      if (Number.isNaN(sharp[row])) return;
      maxima.push({ point, value: sharp[row] });
      leader = Math.max(leader, sharp[row]);
    });
    open = [];
    blurred.forEach(({ point, value }, row) => {
      const mayWin =
        Math.abs(value - sharp[row]) > BLUR_TOLERANCE &&
        Math.max(value, sharp[row]) > leader - MOST_BLUR_LOSS;
      const isNew = open.every((other) => space.distance(point, other.point) > blur);
      if (mayWin && isNew) open.push({ point, reach: blur / 10 });
    });
  }
  return maxima;
}
