import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CorboError } from '../../src/support/errors.js';
import { refusal, spaceOf } from './tools.js';

const WIDE = { min: -10, max: 10 };
const parameters = {
  a: WIDE,
  b: WIDE,
  'Cement (kg/m3)': WIDE,
  'odd`name': WIDE,
  catalyst: { choices: ['P1-L1', "it's", 'steel'] },
  size: { choices: [1, 2, 8] },
  coated: { choices: [false, true] },
};
const values = { a: 2, b: 3, 'Cement (kg/m3)': 4, 'odd`name': 5, catalyst: 'P1-L1', size: 8, coated: true };

function holds(rule: string, changes = {}): boolean {
  const space = spaceOf(parameters, rule);
  return space.allows(space.toPoint({ ...values, ...changes }, 'a test'));
}

describe('a rule means what it would on paper, and its negation the opposite', () => {
  it.each([
    'a + b * 2 == 8',
    '(a + b) * 2 = 10',
    'a - b - 1 == -2',
    '12 / a / b == 2',
    '-a ^ 2 == -4',
    'a ** b ^ 2 == 512',
    'a ^ -1 == .5',
    'a - (b - (a - 1e1)) == -9',
    '1 < a <= 2 < b',
    'a ≤ 2 and b ≥ 3 and a ≠ b',
    'a > 5 and b > 5 or a == 2',
    'not a < 2 && !(b > 3)',
    'sqrt(a * 8) + abs(-b) + max(a, b, 1) + log10(100) == 12',
    'sin(pi / a) == 1',
    'b % 2 == 1 and mod(-b, 2) == 1',
    'a / 20 + a / 10 <= 0.3',
    '`Cement (kg/m3)` + `odd``name` == 9',
    'Cement (kg/m3)/a == 2',
    '"Cement (kg/m3)" > b',
    `catalyst == 'P1-L1' and "it's" != catalyst and catalyst != 'it''s' and catalyst != steel`,
    `catalyst in ['P1-L1', 'steel'] and size not in [1, 2]`,
    'size * a == 16 and size == 8 and size > 2',
    'coated and coated == true',
    '(a > 0) + (b > 0) + (a > b) == 2',
  ])('%s', (rule) => expect([holds(rule), holds(`not (${rule})`)]).toEqual([true, false]));

  it('a comparison with no value holds neither way', () => {
    expect([holds('sqrt(-a) < 1'), holds('not sqrt(-a) < 1')]).toEqual([false, false]);
  });

  it('a name matches whatever kind of space or accent it was typed with', () => {
    const space = spaceOf({ 'Größe 1': WIDE }, 'Größe\u00a01 > 0'.normalize('NFD'));
    expect([0.4, 0.6].map((coordinate) => space.allows(Float64Array.of(coordinate)))).toEqual([false, true]);
  });

  it('an equality is tight at any scale', () => {
    expect([holds('a == 2.000001'), holds('1e-20 * a == 2.000001e-20')]).toEqual([false, false]);
  });

  it('random formulas have the value that JavaScript gives them', () => {
    const { formula } = fc.letrec<{ formula: string }>((tie) => ({
      formula: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom('a', 'b', '7', '0.5'),
        fc
          .tuple(tie('formula'), fc.constantFrom(' + ', ' - ', ' * ', ' / '), tie('formula'))
          .map((parts) => parts.join('')),
        tie('formula').map((inner) => `-(${inner})`),
      ),
    }));
    const property = fc.property(formula, (text) => {
      const value = new Function('a', 'b', `return ${text}`)(2, 3) as number;
      fc.pre(Math.abs(value) < 1e6);
      return holds(`abs(${text} - ${value}) < 1e-6 * a`);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe('a bad rule is refused with its place', () => {
  it.each([
    ['a + sise < 1', /character 5: there is no parameter "sise"\. Did you mean "size"/],
    ['Cemnt (kg/m3) < 1', /Did you mean "Cement \(kg\/m3\)"/],
    ['loss < 1', /is an output/],
    ['a + b', /not a condition/],
    ['a <', /ends where/],
    ['2 a < 1', /\* to multiply/],
    ['a < 0,5', /decimal point/],
    ['1 < 2', /names no parameter/],
    [`catalyst == 'P1-L2'`, /Did you mean "P1-L1"/],
    ['catalyst < 2', /a choice, not a number/],
    ['size == 3', /no choice "3"/],
    ['sqrt(a, b) < 1', /Give it 1/],
    ['`a < 1', /never closed/],
    ['process.exit(1)', /no meaning/],
    ['constructor("return 1") < a', /no function/],
    [`${'('.repeat(200)}a${')'.repeat(200)} < 1`, /limit of 100 levels/],
    [`${'-'.repeat(5000)}a < 1`, /limit of 100 levels/],
    [`${'a+'.repeat(6000)}a < 1`, /limit is 10000/],
  ])('case %#', (rule, message) => expect(refusal(() => holds(rule))).toMatch(message));

  it('a bare name that is also a formula must be quoted', () => {
    const mix = { w: WIDE, b: WIDE, 'w/b': WIDE };
    expect(refusal(() => spaceOf(mix, 'w/b < 1'))).toMatch(/backticks/);
    expect(spaceOf(mix, '`w/b` < w / b').dimension).toBe(3);
  });

  it('no run of tokens raises another kind of error', () => {
    const token = fc.constantFrom(
      ...`a b 1 ( ) [ ] , + - * ^ < == not and or in max catalyst 'steel' coated`.split(' '),
    );
    const property = fc.property(fc.array(token, { maxLength: 8 }), (tokens) => {
      try {
        holds(tokens.join(' '));
      } catch (error) {
        expect(error).toBeInstanceOf(CorboError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});
