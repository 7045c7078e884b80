/** Random sequences of all that can be done to a study, against a plain notebook of what was said. */
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { CorboError, Study, type Choice, type Problem, type StudyOptions } from '../../src/index.js';
import { NO_MODEL, scratchFile } from './fixtures.js';

interface Design {
  top: number;
  choices: string[];
  hasDepth: boolean;
  /** Of `gap`, which is no output without it. */
  limit: number | null;
  goal: 'minimize' | 'maximize';
  objective: 'loss' | 'mass';
}

function problemOf({ top, choices, hasDepth, limit, goal, objective }: Design): Problem {
  return {
    parameters: {
      x: { min: 0, max: top },
      kind: { choices },
      ...(hasDepth && { depth: { min: 1, max: 5 } }),
    },
    [goal]: objective,
    constraints: limit === null ? {} : { gap: { max: limit } },
  };
}

const FIRST: Design = {
  top: 1,
  choices: ['a', 'b'],
  hasDepth: false,
  limit: 5,
  goal: 'minimize',
  objective: 'loss',
};

const design: fc.Arbitrary<Design> = fc.record({
  top: fc.constantFrom(0.5, 1, 3),
  choices: fc.shuffledSubarray(['a', 'b', 'c'], { minLength: 1 }),
  hasDepth: fc.boolean(),
  limit: fc.constantFrom(null, 2, 5),
  goal: fc.constantFrom('minimize', 'maximize'),
  objective: fc.constantFrom('loss', 'loss', 'mass'),
});

const ACTIONS = [
  'ask',
  'ask',
  'tell',
  'tell',
  'tell',
  'fail',
  'correct',
  'add',
  'repeat',
  'abandon',
  'restore',
  'amend',
  'reopen',
] as const;
const step = fc.record({ action: fc.constantFrom(...ACTIONS), pick: fc.nat(99), value: fc.nat(9), design });
type Step = typeof step extends fc.Arbitrary<infer Value> ? Value : never;

interface Page {
  state: 'pending' | 'done' | 'failed';
  isAbandoned: boolean;
  parameters: Record<string, Choice>;
  outputs: Record<string, number>;
  cost: number;
}

/** What the study should hold. It shares no code with it. */
class Notebook {
  readonly pages: Page[] = [];
  design = FIRST;

  get settings(): string[] {
    return ['x', 'kind', ...(this.design.hasDepth ? ['depth'] : [])];
  }

  readings(value: number): Record<string, number> {
    const { objective, limit } = this.design;
    return { [objective]: value + this.pages.length / 64, ...(limit !== null && { gap: (value * 7) % 10 }) };
  }

  isFeasible({ state, isAbandoned, outputs }: Page): boolean {
    const { limit, objective } = this.design;
    return state === 'done' && !isAbandoned && (limit === null ? objective in outputs : outputs.gap <= limit);
  }

  /** The best objective within today's bounds. */
  get best(): number | undefined {
    const { objective, goal, choices, top } = this.design;
    const values = this.pages
      .filter((page) => this.isFeasible(page) && objective in page.outputs)
      .filter(({ parameters }) => choices.includes(String(parameters.kind)) && Number(parameters.x) <= top)
      .map(({ outputs }) => outputs[objective]);
    return values.length === 0 ? undefined : (goal === 'minimize' ? Math.min : Math.max)(...values);
  }

  get trials(): object[] {
    return this.pages.map((page) => ({
      state: page.isAbandoned ? 'abandoned' : page.state,
      parameters: page.parameters,
      outputs: page.outputs,
      cost: page.isAbandoned ? 0 : page.cost,
      feasible: this.isFeasible(page),
    }));
  }
}

/** Does a step to a study and writes it in the notebook. One that makes no sense must be refused. */
async function take(
  { action, pick, value, design: next }: Step,
  study: Study,
  book: Notebook,
): Promise<void> {
  const { pages } = book;
  const waiting = pages.findIndex(({ state }) => state === 'pending');
  const id = 1 + (action === 'tell' && waiting >= 0 ? waiting : pick % Math.max(1, pages.length));
  const page = pages.at(id - 1);
  const readings = book.readings(value);
  const open = (parameters: Page['parameters'], cost: number, outputs = {}): unknown =>
    pages.push({ state: cost > 0 ? 'pending' : 'done', isAbandoned: false, parameters, outputs, cost });
  const attempt = async (
    isSensible: unknown,
    call: Promise<unknown>,
    write: (page: Page) => unknown,
  ): Promise<void> => {
    if (isSensible) await call.then(() => write(page!));
    else await expect(call).rejects.toBeInstanceOf(CorboError);
  };
  const isPending = page?.state === 'pending' && !page.isAbandoned;

  switch (action) {
    case 'ask': {
      const { parameters } = await study.ask();
      expect(Object.keys(parameters).sort()).toEqual(book.settings.sort());
      expect(book.design.choices).toContain(parameters.kind);
      expect(parameters.x).toBeLessThanOrEqual(book.design.top);
      return void open({ ...parameters }, 1);
    }
    case 'add': {
      const settings = {
        x: (pages.length + 1) / 128,
        kind: book.design.choices[0],
        ...(book.design.hasDepth && { depth: 2 }),
      };
      await study.add([{ ...settings, ...readings }], { asNew: true });
      return void open(settings, 0, readings);
    }
    case 'repeat':
      return attempt(page, study.repeat(id), ({ parameters }) =>
        open(Object.fromEntries(book.settings.map((name) => [name, parameters[name]])), 1),
      );
    case 'tell':
      return attempt(isPending, study.tell(id, readings), (it) =>
        Object.assign(it, { state: 'done', outputs: readings }),
      );
    case 'fail':
      return attempt(isPending, study.fail(id, 'burnt'), (it) => (it.state = 'failed'));
    case 'correct': {
      const fix = { [book.design.objective]: value + 0.5 };
      return attempt(page && !isPending, study.correct(id, fix), (it) =>
        Object.assign(it, { state: 'done', isAbandoned: false, outputs: { ...it.outputs, ...fix } }),
      );
    }
    case 'abandon':
      return attempt(page, study.abandon(id), (it) => (it.isAbandoned = true));
    case 'restore':
      return attempt(page?.isAbandoned, study.restore(id), (it) => (it.isAbandoned = false));
    case 'amend':
      await study.amend(problemOf(next), { was: next.hasDepth ? { depth: value } : {} });
      if (next.hasDepth) for (const { parameters } of pages) parameters.depth ??= value;
      // A mere change of order is no change.
      book.design = next;
  }
}

it('any sequence loses nothing: the study holds what was said, and its file only grows', async () => {
  const property = fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 40 }), async (steps) => {
    const [file, book] = [scratchFile(), new Notebook()];
    let study = new Study(problemOf(FIRST), { ...NO_MODEL, file });
    let text = '';
    for (const each of [{ ...steps[0], action: 'ask' } as const, ...steps]) {
      if (each.action === 'reopen')
        study = each.pick % 2 ? Study.open(file) : new Study(problemOf(book.design), { file });
      await take(each, study, book);
      const held = study.trials.map(({ state, parameters, outputs, cost, feasible }) => ({
        state,
        parameters,
        outputs,
        cost,
        feasible,
      }));
      expect(held).toEqual(book.trials);
      const { best } = study;
      if (!best || Number(best.parameters.x) <= book.design.top)
        expect(best?.outputs[book.design.objective]).toBe(book.best);
      expect(readFileSync(file, 'utf8').startsWith(text)).toBe(true);
      text = readFileSync(file, 'utf8');
    }
    expect(Study.open(file).trials).toEqual(study.trials);
  });
  await fc.assert(property, { seed: 12, numRuns: 60 });
});

it.each<StudyOptions>([{ seed: 3 }, { seed: 4, initial: 3 }])(
  'a study that is reopened at every step gives the trials of an unbroken one, with %j',
  async (options) => {
    const property = fc.asyncProperty(fc.array(step, { minLength: 25, maxLength: 30 }), async (steps) => {
      const file = scratchFile();
      const [unbroken, book, sameBook] = [
        new Study(problemOf(FIRST), options),
        new Notebook(),
        new Notebook(),
      ];
      for (const each of steps) {
        await take(each, unbroken, book);
        await take(each, new Study(problemOf(sameBook.design), { ...options, file }), sameBook);
      }
      expect(Study.open(file).trials).toEqual(unbroken.trials);
    });
    await fc.assert(property, { seed: 12, numRuns: 5 });
  },
);
