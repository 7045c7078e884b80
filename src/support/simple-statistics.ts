// @ts-expect-error The package has a CommonJS build, but declares its types for the ES module alone.
export { mean, quantile, sampleRankCorrelation, sampleVariance, sum } from 'simple-statistics';
