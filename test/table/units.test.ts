import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { conversionFactor, sameUnit, splitHeading, unitInLabel } from '../../src/table/units.js';

/** The spellings in a group are one unit, and no two groups are. */
const GROUPS = [
  ['°C', 'degC', 'C', '℃', 'ºC', 'deg C', 'degrees Celsius', 'celsius', 'oC', '° C', 'deg. C'],
  ['°F', 'degF', 'Fahrenheit'],
  ['K', 'kelvin'],
  ['min', 'minutes', 'mins', 'Min', 'min.', 'minute'],
  ['h', 'hr', 'hrs', 'hours', 'H'],
  ['s', 'sec', 'seconds', 'secs'],
  ['ms', 'msec', 'milliseconds'],
  ['m', 'metres', 'meter'],
  ['mm', 'millimetres'],
  ['mM', 'mmol/L', 'mmol l-1'],
  ['µm', 'μm', 'um', 'microns', 'micrometer'],
  ['MPa', 'N/mm²', 'N/mm^2', 'megapascals'],
  ['mPa'],
  ['psi'],
  ['kg/m3', 'kg m-3', 'kg·m⁻³', 'kg/m^3', 'g/L'],
  ['mL/min', 'ml per minute', 'cc/min'],
  ['W/(m K)', 'W/m/K', 'W m-1 K-1'],
  ['rpm', 'RPM', '1/min', 'rev/min'],
  ['wt%', 'wt. %', '% w/w', '%wt'],
  ['mol%', 'mol %', 'mol-%'],
  ['cells/well', 'Cells / well'],
  ['mg/100 g'],
  ['mg/g'],
];

describe('units', () => {
  it('are the same within a group of spellings, and differ between groups', () => {
    const all = GROUPS.flatMap((group, index) => group.map((unit) => ({ unit, index })));
    const wrong = all.flatMap((one) =>
      all
        .filter((other) => sameUnit(one.unit, other.unit) !== (one.index === other.index))
        .map((other) => `${one.unit} and ${other.unit}`),
    );
    expect(wrong).toEqual([]);
  });

  it.each([
    ['%', 'percent'],
    ['%', 'per cent'],
    ['%', 'wt%'],
    ['MPA', 'MPa'],
    ['deg', '°C'],
  ])('let the vaguer %s stand for %s', (one, other) => {
    expect(sameUnit(one, other)).toBe(true);
  });

  it('are each the same as themselves, whatever the text', () => {
    fc.assert(
      fc.property(fc.string(), (unit) => sameUnit(unit, unit)),
      { seed: 1 },
    );
  });

  it('have a factor only where multiplying converts them', () => {
    expect(conversionFactor('h', 'min')).toBe(60);
    expect(conversionFactor('bar', 'kPa')).toBe(100);
    expect(conversionFactor('°F', '°C')).toBeUndefined();
    expect(conversionFactor('mm', 'kg')).toBeUndefined();
  });

  it('are told from types and dashes under a header', () => {
    expect(['[mm]', '(°C)', 'float64', '-', '[-]', ''].map(unitInLabel)).toEqual([
      'mm',
      '°C',
      ...Array(4).fill(undefined),
    ]);
  });
});

describe('a heading', () => {
  it.each([
    ['Warpage (mm)', 'Warpage', 'mm'],
    ['Time [h]', 'Time', 'h'],
    ['Time(h)', 'Time', 'h'],
    ['T / °C', 'T', '°C'],
    ['T/°C', 'T', '°C'],
    ['time/h', 'time', 'h'],
    ['flow / mL/min', 'flow', 'mL/min'],
    ['time, min', 'time', 'min'],
    ['time in hours', 'time', 'hours'],
    ['Yield %', 'Yield', '%'],
    ['filler wt%', 'filler', 'wt%'],
    ['k (W/(m K))', 'k', 'W/(m K)'],
    ['Pd(OAc)2 (mol%)', 'Pd(OAc)2', 'mol%'],
    ['Strength (28 d) (MPa)', 'Strength (28 d)', 'MPa'],
    ['Hardness (HV)', 'Hardness', 'HV'],
    ['ratio [-]', 'ratio', undefined],
  ])('%s has a name and a unit', (heading, name, unit) => {
    expect(splitHeading(heading)).toEqual({ name, unit });
  });

  it.each(['w/b', 'C/N', 'L/D', 'Pd/C', 'Pd(OAc)', '[Cu]', 'x[1]', 'water/cement', 'pass/fail', 'T max'])(
    '%s stays whole',
    (name) => expect(splitHeading(name)).toEqual({ name }),
  );
});
