import type { Features } from '../model/features.js';
import type { SearchSpace } from '../problem/space.js';
import type { Point } from '../problem/types.js';
import { box, descend, type Region } from '../support/quasi-newton.js';
import { replayed, tf, type Tensor } from '../tensor/index.js';

/** What to maximise, and where. */
export interface Landscape {
  readonly space: SearchSpace;
  readonly features: Features;
  /** From features [m, D] to a value for each point, on a scale where 0.01 is a small gain. */
  readonly graph: (x: Tensor, blur?: Tensor) => Tensor;
  /** Whether the graph has constraints, whose edges `blur` widens: it is a variance added to each. */
  readonly hasEdges: boolean;
}

export interface Scored {
  readonly point: Point;
  readonly value: number;
}

export interface Start {
  readonly point: Point;
  /** How far from the point the landscape is expected to change. */
  readonly reach: number;
}

const TOLERANCE = 0.005;
/** A quasi-Newton method needs about a step for each dimension to learn the curvature. */
const [BASE_EVALUATIONS, EVALUATIONS_PER_DIMENSION] = [50, 10];
/** A climb ends when no start, at its recent pace, would catch the leader within this many windows of rounds. */
const PATIENCE = 3;
const WINDOW = 8;
const RULE_CONTACT = 1e-7;
/** Standard deviations on the latent scale. */
const BLURS = [1e-2, 3e-4, 1e-5, 3e-7, 1e-8];
/** A summit that the blur raised by less than this is not on a sharp edge. */
const BLUR_TOLERANCE = 0.05;
/** A blur can also lower a summit, by about log 2 where it turns a sure limit into an even chance. */
const BLURRED_HANDICAP = 1;

/** The box and the rules, with steps relaxed. Coordinates that are not `movable` stay as in `start`. */
function regionAround(start: Point, space: SearchSpace, movable: boolean[]): Region {
  const limits = (bound: number): Float64Array =>
    start.map((value, index) => (movable[index] ? bound : value));
  const walls = box(limits(0), limits(1));
  return {
    project: (x) => space.repair(walls.project(x)!, true),
    walls: (x) => [...walls.walls(x), ...space.activeNormals(x, RULE_CONTACT)],
  };
}

/** Values and gradients at up to `size` points, under a blur of some variance. */
type Slopes = (points: Point[], blur: number) => Float64Array[];

function slopesOf({ features, graph, hasEdges }: Landscape, size: number): Slopes {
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
  { space, features }: Landscape,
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
      maxEvaluations: BASE_EVALUATIONS + EVALUATIONS_PER_DIMENSION * space.dimension,
    };
    const descent = descend(point, regionAround(point, space, movable), options);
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
 * The summits reached from some starts. Once a constraint is known to six digits, its edge is a curved ridge
 * a millionth of the box wide, along which a gradient method can only creep. So, like an interior-point
 * method, the ascent first climbs with the edges blurred, and sharpens them in stages where that matters.
 */
export function ascend(landscape: Landscape, starts: Start[], movable: boolean[]): Scored[] {
  const { space } = landscape;
  const slopes = slopesOf(landscape, starts.length);
  if (!landscape.hasEdges) return climb(landscape, slopes, starts, movable, 0);
  const summits: Scored[] = [];
  let [open, leader] = [starts, -Infinity];
  for (const blur of BLURS) {
    if (open.length === 0) break;
    const blurred = climb(landscape, slopes, open, movable, blur ** 2).sort((a, b) => b.value - a.value);
    const [sharp] = slopes(
      blurred.map(({ point }) => point),
      0,
    );
    blurred.forEach(({ point }, row) => {
      if (Number.isNaN(sharp[row])) return;
      summits.push({ point, value: sharp[row] });
      leader = Math.max(leader, sharp[row]);
    });
    open = [];
    blurred.forEach(({ point, value }, row) => {
      const mayWin =
        Math.abs(value - sharp[row]) > BLUR_TOLERANCE &&
        Math.max(value, sharp[row]) > leader - BLURRED_HANDICAP;
      const isNew = open.every((other) => space.distance(point, other.point) > blur);
      if (mayWin && isNew) open.push({ point, reach: blur / 10 });
    });
  }
  return summits;
}
