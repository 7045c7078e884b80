import { figure, megabytes } from '../markdown.js';
import { initialDesign, toRows } from '../problems.js';
import { CORBO, withServer } from '../server.js';
import { SCORING_RUNS, scoreWithCorbo } from './scoring.js';
import { ripples, timed, type Context, type Section } from './section.js';

export async function manyCandidates({ quick }: Context): Promise<Section> {
  const count = quick ? 10_000 : 1_000_000;
  const { perSecond, bytes } = await scoreWithCorbo({ count, repeats: 1 });
  const task = `${figure(count)} candidates through \`model.score\``;
  return {
    title: 'Many candidates',
    paragraphs: [
      `${task} at ${SCORING_RUNS} runs take ${figure(count / perSecond)} s. ` +
        `The process peaks at ${megabytes(bytes)}, the candidates and their scores included.`,
    ],
    targets: [{ name: `${task}: MB`, relation: '≤', limit: 500, measured: bytes / 1e6 }],
  };
}

export function manyRuns({ quick }: Context): Promise<Section> {
  const [runs, dimension] = [quick ? 100 : 5000, 20];
  const problem = ripples(dimension);
  const rows = toRows(problem, initialDesign(problem, 0, runs));
  return withServer(CORBO, async (server) => {
    let silence = 0;
    const watch = (method: string, values?: object): Promise<number> =>
      timed(async () => (silence = Math.max(silence, await server.call<number>(method, values))));
    const fitting = await watch('fit', { problem: problem.problem, rows });
    const suggesting = await watch('suggest');
    const bytes = await server.call<number>('memory');
    const size = `${figure(runs)} runs and ${dimension} parameters`;
    return {
      title: 'Many runs',
      paragraphs: [
        `At ${size}, a fit takes ${figure(fitting)} s and a suggestion ${figure(suggesting)} s, ` +
          `with at most ${figure(silence)} s between reports of progress. The process peaks at ${megabytes(bytes)}.`,
      ],
      targets: [
        { name: `a fit and a suggestion at ${size}: GB`, relation: '≤', limit: 4, measured: bytes / 1e9 },
      ],
    };
  });
}
