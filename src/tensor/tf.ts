// The core alone loads five times faster than `@tensorflow/tfjs`, which shares its engine with it.
// eslint-disable-next-line @typescript-eslint/no-require-imports -- `import * as` puts a getter before every op
import tf = require('@tensorflow/tfjs-core');

export { tf };
export type Tensor = tf.Tensor;
export type TensorInfo = tf.TensorInfo;
export type DataType = tf.DataType;
