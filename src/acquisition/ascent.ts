import type { Features } from '../model/features.js';
import type { SearchSpace } from '../problem/space.js';
import type { Point } from '../problem/types.js';
import { box, descend, type Region } from '../support/quasi-newton.js';
import { read, tf, type Tensor } from '../tensor/index.js';
const K = (globalThis as any).KNOB ?? {};

/** What to maximise, and where. */
export interface Landscape {
  readonly space: SearchSpace;
  readonly features: Features;
  /** From features [m, D] to a value for each point, on a scale where 0.01 is a small gain. */
  readonly graph: (x: Tensor) => Tensor;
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

const TOLERANCE = K.atol ?? 0.005;
const MAX_EVALUATIONS = K.amax ?? 80;
/** A start is given up when, at its recent pace, it would take more than this many windows to catch the leader. */
const PATIENCE = 3;
const WINDOW = 8;
const RULE_CONTACT = 1e-7;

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

/** Climbs from every start by autodiff gradients. All starts step together, as one batch of the graph. */
export function ascend({ space, features, graph }: Landscape, starts: Start[], movable: boolean[]): Scored[] {
  // Rows do not interact, so the gradient of their sum is each row's own gradient.
  const differentiate = tf.valueAndGrad(graph);
  const climbers = starts.map(({ point, reach }) => {
    const options = {
      firstStep: reach,
      longestStep: 0.5,
      tolerance: TOLERANCE,
      maxEvaluations: MAX_EVALUATIONS,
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
    const [values, gradients] = tf.tidy(() => {
      const { value, grad } = differentiate(features.encode(active.map(({ next }) => next)));
      return [read(value), read(grad)] as never;
    }) as Float64Array[];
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
      active = active.filter(
        ({ best, earlier }) => best.value + PATIENCE * (best.value - earlier) > leader + TOLERANCE,
      );
      for (const climber of active) climber.earlier = climber.best.value;
    }
    if (K.stats) K.stats.rounds++;
  }
  return climbers.map(({ best }) => best);
}
