// Instances of the WebAssembly module, and the Rust objects that live in them.
//
// A panic or a failed allocation does not unwind in WebAssembly: it traps, and leaves the instance's memory in an
// unknown state. So each model has an instance of its own, which is abandoned after a trap. That also gives each model
// the whole of a 32-bit address space, and lets its memory go back to the system, although an instance never shrinks.

import { decode, encodingName } from "./decoding.js";
import { InternalError, namedError, OutOfMemoryError } from "./errors.js";
import { compiledModule } from "./load.js";
import { instantiate, type Exports } from "./wasm/glue.js";

/** A Rust object, as wasm-bindgen wraps it. */
interface RustObject {
  free(): void;
}

/** Where a handle finds its object. It is emptied when that is freed or lost, so that it no longer holds the instance. */
interface Slot<T = RustObject> {
  content?: { engine: Engine; object: T };
  /** The error that ended the instance. */
  failure?: Error;
}

/** An instance whose objects are all freed. The next model reuses it, unless the garbage collector comes first. */
let idle: WeakRef<Engine> | undefined;

/** One instance of the module. */
export class Engine {
  readonly #exports: Exports;
  readonly #slots = new Set<Slot>();
  /** Objects to free once no call is running, since a callback may free what its caller is using. */
  readonly #doomed: RustObject[] = [];
  readonly #finalizer = new FinalizationRegistry<Slot>((slot) => this.free(slot));
  /** How many calls are running. */
  #depth = 0;
  /** The error that Rust last returned. Anything else that a call throws is a trap. */
  #returned: unknown;
  /** The message of the panic that a trap comes from. */
  #panic: string | undefined;
  /** The error that ended this instance. */
  #failure: Error | undefined;

  private constructor() {
    this.#exports = instantiate(compiledModule(), {
      error: (name: string, message: string) => (this.#returned = namedError(name, message)),
      panicked: (message: string) => (this.#panic = message),
      encodingName,
      decode,
    });
  }

  /** An instance that holds nothing, though its memory may have grown. */
  static acquire(): Engine {
    const reused = idle?.deref();
    idle = undefined;
    return reused ?? Engine.create();
  }

  static create(): Engine {
    try {
      return new Engine();
    } catch (cause) {
      if (!(cause instanceof RangeError)) throw cause;
      throw new OutOfMemoryError("there is no memory for another model: free some that are open", { cause });
    }
  }

  get isLost(): boolean {
    return this.#failure !== undefined;
  }

  /** Runs `work`, which calls Rust with arguments that have been checked, and does nothing else that can throw. */
  call<T>(work: (exports: Exports) => T): T {
    this.throwIfLost();
    this.#depth++;
    try {
      return work(this.#exports);
    } catch (error) {
      throw error === this.#returned ? error : (this.#failure ?? this.#abandon(error));
    } finally {
      if (--this.#depth === 0) this.#sweep();
    }
  }

  /** Throws the error that ended this instance, so that a callback does not return into it. */
  throwIfLost(): void {
    if (this.#failure) throw this.#failure;
  }

  /** Takes charge of `object`, which is freed when `owner` is collected, if not before. */
  adopt<T extends RustObject>(object: T, owner: object): Slot<T> {
    const slot = { content: { engine: this, object } };
    this.#slots.add(slot);
    this.#finalizer.register(owner, slot, slot);
    return slot;
  }

  free(slot: Slot): void {
    if (!slot.content) return;
    this.#doomed.push(slot.content.object);
    slot.content = undefined;
    this.#slots.delete(slot);
    this.#finalizer.unregister(slot);
    if (this.#depth === 0) this.#sweep();
  }

  /** Frees every object, and offers the instance for reuse. */
  release(): void {
    this.#slots.forEach((slot) => this.free(slot));
    if (this.#depth === 0 && !this.isLost) idle = new WeakRef(this);
  }

  #sweep(): void {
    const doomed = this.#doomed.splice(0);
    if (doomed.length > 0 && !this.isLost) this.call(() => doomed.forEach((object) => object.free()));
  }

  #abandon(trap: unknown): Error {
    const failure = (this.#failure = this.#explain(trap));
    // Until its stack trace is turned into text, an error holds the objects of its frames.
    for (const error of [trap, failure]) void (error as Error).stack;
    this.#slots.forEach((slot) => Object.assign(slot, { content: undefined, failure }));
    return failure;
  }

  #explain(cause: unknown): Error {
    const reason = this.#panic ?? (cause instanceof Error ? cause.message : String(cause));
    // A failed allocation is the only abort that does not call the panic hook.
    const isAbort =
      this.#panic === undefined && cause instanceof WebAssembly.RuntimeError && /unreachable/i.test(reason);
    if (isAbort || /capacity overflow|allocation failed/.test(reason)) return tooLarge(cause);
    return new InternalError(`a bug in voidfill stopped the call: ${reason}`, { cause });
  }
}

export function tooLarge(cause?: unknown): OutOfMemoryError {
  const message = "the model is too large for the memory of WebAssembly, which is 4 GiB at most";
  return new OutOfMemoryError(`${message}; the command and the Python package have no such limit`, { cause });
}

/** A Rust object that belongs to a public one. */
export class Handle<T extends RustObject> {
  readonly #slot: Slot<T>;
  readonly #noun: string;

  /** `noun` is what an error calls the object. It is freed at the latest when this handle is collected. */
  constructor(engine: Engine, object: T, noun: string) {
    [this.#slot, this.#noun] = [engine.adopt(object, this), noun];
  }

  /** The object and its engine, within whose calls it may be passed to Rust. It throws if the object is gone. */
  get content(): { engine: Engine; object: T } {
    const { content, failure } = this.#slot;
    if (content) return content;
    if (failure) throw new Error(`the ${this.#noun} was lost: ${failure.message}`, { cause: failure });
    throw new Error(`the ${this.#noun} has been freed`);
  }

  /** As `Engine.call`, with the object. */
  call<R>(work: (object: T) => R): R {
    const { engine, object } = this.content;
    return engine.call(() => work(object));
  }

  free(): void {
    this.#slot.content?.engine.free(this.#slot);
  }

  /** Frees the object with all others of its engine. */
  freeAll(): void {
    this.#slot.content?.engine.release();
  }
}

/** Gives a class with a `free` method its `Symbol.dispose`, where the runtime has that. */
export function makeDisposable(type: { prototype: { free(): void } }): void {
  if (typeof Symbol.dispose !== "symbol") return;
  Object.defineProperty(type.prototype, Symbol.dispose, Object.getOwnPropertyDescriptor(type.prototype, "free") ?? {});
}
