/** jStat has no types of its own. This is all that corbo uses of it. */
declare module 'jstat' {
  export const jStat: { studentt: { inv(probability: number, degreesOfFreedom: number): number } };
}
