import type { Point } from '../../problem/types.js';
import { descend } from '../../support/quasi-newton.js';
import { replayed, tf } from '../../tensor/index.js';
import { byValue, type Maximisation, type Scored, type Start } from './maximisation.js';
import { programmeSolver } from './sqp.js';

const TOLERANCE = 0.005;
/** A quasi-Newton method needs about a step for each dimension to learn the curvature. */
const [BASE_EVALUATIONS, EVALUATIONS_PER_DIMENSION, MOST_EVALUATIONS] = [50, 10, 120];
/** A climb ends when no start, at its recent pace, would catch the leader within this many windows of rounds. */
const PATIENCE = 3;
const WINDOW = 8;
/** A standard deviation on the latent scale. */
const BLUR = 1e-2;
/** Only the correlations can move the maximum from where the programme put it. */
const [POLISHING_REACH, POLISHING_EVALUATIONS] = [1e-4, 20];
/** A maximum that the blur raised by less than this is not on a sharp edge. */
const BLUR_TOLERANCE = 0.05;
/** A blur can also lower a maximum, by about log 2 for each limit where it turns a sure limit into an even chance. */
const MOST_BLUR_LOSS = 1;

/** Values and gradients at up to `size` points, under a blur of some variance. */
type Slopes = (points: Point[], blur: number) => Float64Array[];

function slopesOf({ features, graph, slacks }: Maximisation, size: number): Slopes {
  const evaluate = replayed([[size, features.width], []], (points, blur) => {
    // Rows do not interact, so the gradient of their sum is each row's own gradient.
    const { value, grad } = tf.valueAndGrad((x) => graph(x, slacks.count > 1 ? blur : undefined))(points);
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
  maxEvaluations = Math.min(MOST_EVALUATIONS, BASE_EVALUATIONS + EVALUATIONS_PER_DIMENSION * movable.length),
): Scored[] {
  const climbers = starts.map(({ point, reach }) => {
    const options = {
      firstStep: reach,
      longestStep: 0.5,
      tolerance: TOLERANCE,
      // A short step across a ridge is often followed by a long one along it.
      quietSteps: 2,
      maxEvaluations,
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
 * a millionth of the box wide, along which a gradient method can only creep. So the ascent first climbs with the
 * edges blurred, and where that matters, sequential quadratic programming finds the sharp maximum.
 */
export function ascend(task: Maximisation, starts: Start[], movable: boolean[]): Scored[] {
  if (starts.length === 0) return [];
  // One start can lead to two points that need polishing.
  const slopes = slopesOf(task, Math.max(starts.length, 2));
  if (task.slacks.count === 1) return climb(task, slopes, starts, movable, 0);
  const blurred = climb(task, slopes, starts, movable, BLUR ** 2);
  const sharpen = (entries: { point: Point }[]): Scored[] => {
    const points = entries.map(({ point }) => point);
    const [values] = slopes(points, 0);
    return points.map((point, row) => ({
      point,
      value: Number.isNaN(values[row]) ? -Infinity : values[row],
    }));
  };
  const [maxima, [first]] = [sharpen(blurred), sharpen(starts)];
  const leader = Math.max(...maxima.map(({ value }) => value));
  const [onEdge] = blurred
    .filter(({ value }, row) => Math.abs(value - maxima[row].value) > BLUR_TOLERANCE)
    .filter(({ value }) => value > leader - task.slacks.count * MOST_BLUR_LOSS)
    .sort(byValue);
  // Where the best start is on a narrow ridge, the blur leads away from it.
  const open = [onEdge, first.value > maxima[0].value && first].filter((each) => !!each);
  if (open.length === 0) return maxima;
  const solve = programmeSolver(task, movable);
  const solved = open.map(({ point }) => ({ point: solve(point), reach: POLISHING_REACH }));
  const polished = climb(task, slopes, solved, movable, 0, POLISHING_EVALUATIONS);
  return [...maxima, ...polished];
}
