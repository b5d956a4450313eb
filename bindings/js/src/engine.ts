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

/** An instance whose objects are all freed. The next model reuses it, unless the garbage collector comes first. */
let idle: WeakRef<Engine> | undefined;

/** One instance of the module. */
export class Engine {
  readonly #exports: Exports;
  readonly #objects = new Set<RustObject>();
  /** Objects to free once no call is running, since a callback may free what its caller is using. */
  readonly #doomed: RustObject[] = [];
  readonly #finalizer = new FinalizationRegistry<RustObject>((object) => this.free(object));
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

  /** An instance that holds nothing. */
  static acquire(): Engine {
    const reused = idle?.deref();
    idle = undefined;
    try {
      return reused ?? new Engine();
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
    if (this.#failure) throw new Error(`this object was lost: ${this.#failure.message}`, { cause: this.#failure });
    this.#depth++;
    try {
      return work(this.#exports);
    } catch (error) {
      throw error === this.#returned ? error : (this.#failure ??= this.#explain(error));
    } finally {
      if (--this.#depth === 0) this.#sweep();
    }
  }

  /** Throws the error that ended this instance, so that a callback does not return into it. */
  throwIfLost(): void {
    if (this.#failure) throw this.#failure;
  }

  /** Takes charge of `object`, which is freed when `owner` is collected, if not before. */
  adopt(object: RustObject, owner: object): void {
    this.#objects.add(object);
    this.#finalizer.register(owner, object, object);
  }

  holds(object: RustObject): boolean {
    return this.#objects.has(object);
  }

  free(object: RustObject): void {
    if (!this.#objects.delete(object)) return;
    this.#finalizer.unregister(object);
    this.#doomed.push(object);
    if (this.#depth === 0) this.#sweep();
  }

  /** Frees every object, and offers the instance for reuse. */
  release(): void {
    this.#objects.forEach((object) => this.free(object));
    if (this.#depth === 0 && !this.isLost) idle = new WeakRef(this);
  }

  #sweep(): void {
    const doomed = this.#doomed.splice(0);
    if (doomed.length > 0 && !this.isLost) this.call(() => doomed.forEach((object) => object.free()));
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
  readonly engine: Engine;
  readonly #object: T;
  readonly #noun: string;

  /** `noun` is what an error calls the object. It is freed at the latest when this handle is collected. */
  constructor(engine: Engine, object: T, noun: string) {
    [this.engine, this.#object, this.#noun] = [engine, object, noun];
    engine.adopt(object, this);
  }

  get isFreed(): boolean {
    return !this.engine.holds(this.#object);
  }

  /** The object, to be passed to Rust within a call of its engine. */
  get object(): T {
    if (this.isFreed) throw new Error(`the ${this.#noun} has been freed`);
    return this.#object;
  }

  /** As `Engine.call`, with the object. */
  call<R>(work: (object: T) => R): R {
    const { object } = this;
    return this.engine.call(() => work(object));
  }

  free(): void {
    this.engine.free(this.#object);
  }
}

/** Gives a class with a `free` method its `Symbol.dispose`, where the runtime has that. */
export function makeDisposable(type: { prototype: { free(): void } }): void {
  if (typeof Symbol.dispose !== "symbol") return;
  Object.defineProperty(type.prototype, Symbol.dispose, Object.getOwnPropertyDescriptor(type.prototype, "free") ?? {});
}
