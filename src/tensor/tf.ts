// A host program may have loaded another copy of tfjs. The copies share one engine, but the second one warns.
const { warn } = console;
if ('_tfengine' in globalThis) console.warn = (): void => {};
// The core alone loads five times faster than `@tensorflow/tfjs`, which shares its engine with it.
// eslint-disable-next-line @typescript-eslint/no-require-imports -- `import * as` puts a getter before every op
import tf = require('@tensorflow/tfjs-core');
console.warn = warn;

export { tf };
export type Tensor = tf.Tensor;
export type TensorInfo = tf.TensorInfo;
export type DataType = tf.DataType;
