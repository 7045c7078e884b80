import { axisOf } from '../../problem/axis.js';
import { titleOf } from '../../support/wording.js';
import type { Sweep } from '../effects.js';
import { shortened } from '../format.js';
import { numericScale, type Scale } from '../scales.js';

/** A parameter's axis. Choices are drawn at 0, 1, 2, … in the order shown. */
export interface ParameterScale extends Scale {
  /** NaN for a choice that is not shown. */
  place(coordinate: number): number;
}

export function parameterScale({ parameter, coordinates, isDiscrete }: Sweep): ParameterScale {
  const title = titleOf(parameter);
  if (parameter.kind === 'choice') {
    return {
      title,
      domain: [-0.5, coordinates.length - 0.5],
      isLog: false,
      isNamed: true,
      ticks: [...coordinates.keys()],
      label: (tick) => shortened(String(parameter.choices[coordinates[tick]]), 14),
      place: (coordinate) => (coordinates.includes(coordinate) ? coordinates.indexOf(coordinate) : NaN),
    };
  }
  const axis = axisOf(parameter);
  const place = (coordinate: number): number => axis.toNumber(coordinate);
  const pad = isDiscrete ? 0.5 / (coordinates.length - 1) : 0;
  const scale = numericScale(title, place(coordinates[0]), place(coordinates.at(-1)!), {
    isLog: parameter.log,
    pad,
    leastStep: parameter.step,
  });
  return {
    ...scale,
    place,
    ticks: isDiscrete && coordinates.length <= 6 ? coordinates.map(place) : scale.ticks,
  };
}
