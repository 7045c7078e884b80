// Serves the built package to the benchmarks, by the protocol of peers/server.py.
// It is plain JavaScript so that no TypeScript loader counts in corbo's time or memory.
const { createInterface } = require('node:readline');
const corbo = require('../../dist/index.js');
const { Random } = require('../../dist/support/random.js');
const ops = require('../../dist/tensor/index.js');

const random = new Random(0);
const now = () => performance.now() / 1000;

function uniform(count, scale = 1) {
  return new Float64Array(count).map(() => scale * random.uniform());
}

/** The shortest time of several, since other load on the machine only ever adds to it. */
async function leastSeconds(work, repeats) {
  let least = Infinity;
  for (let repeat = 0; repeat < repeats; repeat++) {
    const start = now();
    await work();
    least = Math.min(least, now() - start);
  }
  return least;
}

async function longestSilence(work) {
  let [last, longest] = [now(), 0];
  const onProgress = () => {
    longest = Math.max(longest, now() - last);
    last = now();
  };
  await work(onProgress);
  onProgress();
  return longest;
}

/** The same work as in peers/torch_peer.py. Call it on a float64 backend. */
function kernelsOf({ m, n, d }) {
  const { tf, constant } = ops;
  const kernel = 'matern52';
  const matrixOf = (rows, columns, scale) => constant(uniform(rows * columns, scale), [rows, columns]);
  const [runs, x, wide, narrow] = [matrixOf(n, d, 2), matrixOf(m, d), matrixOf(n, m), matrixOf(n, 2)];
  const matrix = ops.selfCorrelation(runs, constant(1e-6), kernel);
  const factor = ops.cholesky(matrix);
  const inverseScales = constant(new Float64Array(d).fill(2));
  const fitted = { inverseScales, runs, factor, weights: matrixOf(n, 1), outputs: 1, scale: 1, kernel };
  const trend = matrixOf(1, 1);
  const likelihood = (r) => {
    const [logDeterminant, forms] = ops.gaussianForms(r, narrow);
    return tf.add(logDeterminant, tf.sum(forms));
  };
  return {
    matMul: () => tf.matMul(matrix, wide),
    cholesky: () => ops.cholesky(matrix),
    solveTriangular: () => ops.solveTriangular(factor, wide),
    gaussianForms: () => tf.grad(likelihood)(matrix),
    correlation: () => ops.correlation(x, runs, kernel),
    krige: () => ops.krige(x, trend, fitted),
  };
}

class Corbo {
  async start({ problem, options, rows }) {
    this.study = new corbo.Study(problem, options);
    await this.study.add(rows);
  }

  async ask() {
    this.trial = await this.study.ask();
    return this.trial;
  }

  async tell({ outputs }) {
    await this.study.tell(this.trial, outputs);
  }

  async recommend() {
    const recommendation = await this.study.recommend();
    return recommendation && Object.values(recommendation.parameters);
  }

  /** Like `suggest`, it returns the longest time for which no progress was reported. */
  fit({ problem, options, rows }) {
    this.names = Object.keys(problem.parameters);
    return longestSilence(async (onProgress) => {
      this.model = await corbo.fit(problem, rows, { ...options, onProgress });
    });
  }

  suggest() {
    return longestSilence((onProgress) => this.model.suggest(1, { onProgress }));
  }

  /** Seconds to score `count` random points of the unit box. */
  score({ count, repeats }) {
    const candidates = Object.fromEntries(this.names.map((name) => [name, uniform(count)]));
    return leastSeconds(() => this.model.score(candidates), repeats);
  }

  /** Seconds for one kernel, with m candidates, n runs and d parameters. */
  kernel({ name, threads, repeats, ...shape }) {
    const backend = ops.selectBackend({ backend: 'wasm', threads, flops: Infinity });
    return backend.run(() => {
      const work = kernelsOf(shape)[name];
      const times = Array.from({ length: repeats }, () => {
        const start = now();
        ops.tf.tidy(() => void work());
        return now() - start;
      });
      return Math.min(...times);
    });
  }

  kernelsInUse() {
    const { name, reason } = ops.kernelsInUse();
    return reason ? `${name}. ${reason}` : `${name}.`;
  }

  /** The process's peak resident memory, in bytes. */
  memory() {
    return 1024 * process.resourceUsage().maxRSS;
  }
}

async function serve(target) {
  for await (const line of createInterface({ input: process.stdin })) {
    const request = JSON.parse(line);
    const result = await target[request.method](request.arguments);
    process.stdout.write(`${JSON.stringify(result ?? null)}\n`);
  }
}

serve(new Corbo());
