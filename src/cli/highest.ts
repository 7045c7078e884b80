/** Keeps the `count` items with the highest keys, the earliest among equals, and at most twice that many. */
export class Highest<Item> {
  private kept: { key: number; item: Item }[] = [];
  private cutOff: number | undefined;

  constructor(private readonly count: number) {}

  /** `make` is called only for an item that may stay. NaN ranks last. */
  offer(given: number, make: () => Item): void {
    const key = Number.isNaN(given) ? -Infinity : given;
    if (this.cutOff !== undefined && key <= this.cutOff) return;
    if (this.kept.push({ key, item: make() }) < 2 * this.count) return;
    this.prune();
    this.cutOff = this.kept[this.count - 1].key;
  }

  /** The highest first. */
  items(): Item[] {
    this.prune();
    return this.kept.map(({ item }) => item);
  }

  private prune(): void {
    this.kept = this.kept.sort((a, b) => (a.key === b.key ? 0 : b.key - a.key)).slice(0, this.count);
  }
}
