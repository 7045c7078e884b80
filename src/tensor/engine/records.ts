import { engine, type DataRecord, type DataRecords } from './internals.js';
import { Stored } from './store.js';

/**
 * Wraps the engine's WeakMap of data records, and keeps those of corbo's tensors on the data itself.
 * Thousands of short-lived keys in a WeakMap cost more than the ops that make them, and slow every collection.
 */
class InlineRecords implements DataRecords {
  count = 0;

  constructor(readonly host: DataRecords) {}

  has(dataId: object): boolean {
    return dataId instanceof Stored ? dataId.record !== undefined : this.host.has(dataId);
  }

  get(dataId: object): DataRecord | undefined {
    return dataId instanceof Stored ? dataId.record : this.host.get(dataId);
  }

  set(dataId: object, record: DataRecord): void {
    if (dataId instanceof Stored) {
      if (dataId.record === undefined) this.count++;
      dataId.record = record;
    } else this.host.set(dataId, record);
  }

  delete(dataId: object): void {
    if (dataId instanceof Stored) {
      if (dataId.record !== undefined) this.count--;
      dataId.record = undefined;
    } else this.host.delete(dataId);
  }
}

export function inlineRecords(): void {
  const { state } = engine;
  if (!(state.tensorInfo instanceof InlineRecords)) state.tensorInfo = new InlineRecords(state.tensorInfo);
}

/** Gives the engine its own map back, unless tensors of corbo's live on. */
export function restoreRecords(): void {
  const { state } = engine;
  if (state.tensorInfo instanceof InlineRecords && state.tensorInfo.count === 0) {
    state.tensorInfo = state.tensorInfo.host;
  }
}
