// The core alone loads five times faster than `@tensorflow/tfjs`, which shares its engine with it.
import * as tf from '@tensorflow/tfjs-core';

export { tf };
export type Tensor = tf.Tensor;
export type TensorInfo = tf.TensorInfo;
export type DataType = tf.DataType;
