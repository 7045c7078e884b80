import { CorboError } from '../../support/errors.js';
import { MOST_PAGES, PAGE_BYTES } from '../platform.js';
import { memory, wasm } from './module.js';

/** A cache line, and the width of the widest vectors. Sizes are rounded up to it, so a loop may go in pairs. */
const ALIGNMENT = 64;
/** Blocks of 64·2ᵏ bytes, for k below this, are recycled through a list for each size. */
const SIZE_CLASSES = 8;
const LARGEST_SMALL = (ALIGNMENT << (SIZE_CLASSES - 1)) / 8;
const SLAB_BYTES = 1 << 16;
/** Slabs of small blocks come first from a region of their own, so as not to split the room for large matrices. */
const SLAB_REGION_BYTES = 1 << 24;

export class OutOfMemory extends CorboError {
  constructor(bytes: number, live: number) {
    const megabytes = (count: number): number => Math.ceil(count / 2 ** 20);
    super(
      'limit',
      `The tensors need ${megabytes(bytes)} MB more than the ${megabytes(live)} MB in use, and there is no room: ` +
        'WebAssembly holds 4 GB at most. Use fewer runs, outputs or rows at once, or the model "separable".',
    );
  }
}

const sizeClass = (count: number): number => (count <= 8 ? 0 : 29 - Math.clz32(count - 1));
const alignUp = (bytes: number): number => Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;

/** Hands out WebAssembly memory. Addresses count bytes and go past 2³¹, so only `>>>` may shift them. */
class Heap {
  /** The whole memory. An allocation may replace this view, so take it afterwards. */
  values = new Float64Array(memory.buffer);
  liveBytes = 0;
  private readonly recycled = Array.from({ length: SIZE_CLASSES }, (): number[] => []);
  /** Free ranges below `top`, in order of address, no two adjacent. */
  private readonly gaps: { start: number; end: number }[] = [];
  private readonly bottom = alignUp(wasm.heapStart());
  private nextSlab = this.bottom;
  private top = this.bottom + SLAB_REGION_BYTES;
  private blocks = 0;

  /** The address of room for `count` numbers, which is not cleared. */
  allocate(count: number): number {
    const address = count <= LARGEST_SMALL ? this.takeSmall(sizeClass(count)) : this.take(alignUp(8 * count));
    this.liveBytes += 8 * count;
    this.blocks++;
    return address;
  }

  release(address: number, count: number): void {
    this.liveBytes -= 8 * count;
    if (count <= LARGEST_SMALL) this.recycled[sizeClass(count)].push(address);
    else this.giveBack(address, address + alignUp(8 * count));
    if (--this.blocks === 0 && this.top > this.bottom + SLAB_REGION_BYTES) this.reset();
  }

  /** Slabs that overflowed their region are given up once nothing lives. */
  private reset(): void {
    for (const list of this.recycled) list.length = 0;
    this.gaps.length = 0;
    this.nextSlab = this.bottom;
    this.top = this.bottom + SLAB_REGION_BYTES;
  }

  private takeSmall(size: number): number {
    const list = this.recycled[size];
    if (list.length === 0) {
      const hasRoom = this.nextSlab < this.bottom + SLAB_REGION_BYTES;
      const slab = hasRoom ? (this.nextSlab += SLAB_BYTES) - SLAB_BYTES : this.take(SLAB_BYTES);
      for (let at = 0; at < SLAB_BYTES; at += ALIGNMENT << size) list.push(slab + at);
    }
    return list.pop()!;
  }

  /** From the smallest gap that fits, which keeps the gaps of large matrices whole. */
  private take(bytes: number): number {
    let best = -1;
    let least = Infinity;
    for (let i = 0; i < this.gaps.length; i++) {
      const room = this.gaps[i].end - this.gaps[i].start;
      if (room < bytes || room >= least) continue;
      best = i;
      least = room;
    }
    if (best < 0) return this.extend(bytes);
    const { start } = this.gaps[best];
    if (least === bytes) this.gaps.splice(best, 1);
    else this.gaps[best].start += bytes;
    return start;
  }

  private extend(bytes: number): number {
    const pages = this.values.byteLength / PAGE_BYTES;
    const needed = Math.ceil((this.top + bytes) / PAGE_BYTES);
    if (needed > pages) {
      // The last page stays free, so that no loop's end address wraps round to zero.
      if (needed >= MOST_PAGES) throw new OutOfMemory(bytes, this.liveBytes);
      try {
        memory.grow(Math.min(MOST_PAGES - 1, needed + Math.min(pages, 1024)) - pages);
      } catch {
        throw new OutOfMemory(bytes, this.liveBytes);
      }
      this.values = new Float64Array(memory.buffer);
    }
    this.top += bytes;
    return this.top - bytes;
  }

  private giveBack(start: number, end: number): void {
    const { gaps } = this;
    let at = 0;
    while (at < gaps.length && gaps[at].end < start) at++;
    if (at < gaps.length && gaps[at].end === start) start = gaps.splice(at, 1)[0].start;
    if (at < gaps.length && gaps[at].start === end) end = gaps.splice(at, 1)[0].end;
    if (end === this.top) this.top = start;
    else gaps.splice(at, 0, { start, end });
  }
}

export const heap = new Heap();

/** The bytes of WebAssembly memory that hold tensors. Between runs it is zero, unless something leaks. */
export function liveBytes(): number {
  return heap.liveBytes;
}
