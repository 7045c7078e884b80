/**
 * The core imports nothing from Node or from a browser. It declares what it needs from its platform as ports, and an
 * entry point fills them before it imports the core. `src/node/install.ts` does that for Node.
 */
export class Port<Implementation> {
  private implementation?: Implementation;

  constructor(private readonly name: string) {}

  provide(implementation: Implementation): void {
    this.implementation = implementation;
  }

  get(): Implementation {
    if (this.implementation !== undefined) return this.implementation;
    throw new Error(`No platform has provided ${this.name}. In Node, import src/node/install.ts first.`);
  }
}

/** Small services that have no web standard. */
export interface Runtime {
  /** The number of threads that can run at once. */
  processors(): number;
  /** Calls back without delay, but after the input and signals that are already waiting. */
  defer(callback: () => void): void;
  /** Any value as short text, for a message. At most `mostItems` of an array are shown. */
  inspect(value: unknown, mostItems?: number): string;
  /** Tells the user of something that does not stop the work. */
  warn(message: string): void;
}

export const runtime = new Port<Runtime>('the runtime');
