// Opens a file in a worker, or on the calling thread where there can be none.

import type { Mesh, Section, Vector } from "../data.js";
import { InternalError, namedError } from "../errors.js";
import { compiledModule, init } from "../load.js";
import type { GltfOptions, Plane } from "../options.js";
import type { Report } from "../reports.js";
import { LocalConverter, type Converter, type Delivery, type Edit, type LoaderOptions } from "./converter.js";
import { unpack, type PackedDelivery, type Reply, type Request } from "./messages.js";
import { spawn } from "./spawn.js";

/** Opens a file. The converter is closed when `signal` is aborted, which it must be in the end, even after a failure. */
export async function openConverter(file: Blob, options: LoaderOptions, signal: AbortSignal): Promise<Converter> {
  const closedBySignal = <T extends Converter>(converter: T): T => {
    if (signal.aborted) converter.close();
    signal.throwIfAborted();
    signal.addEventListener("abort", () => converter.close());
    return converter;
  };
  // The module is compiled here, once for all workers, and from the file that the user may have given to `init`.
  await init();
  const worker = typeof Worker === "undefined" ? undefined : await spawn().catch(warnOfNoWorker);
  if (!worker) return closedBySignal(await LocalConverter.open(file, options));
  const converter = closedBySignal(new WorkerConverter(worker));
  await converter.open(file, options);
  return converter;
}

function warnOfNoWorker({ message }: Error): undefined {
  console.warn(`voidfill converts on the calling thread, since its worker did not start: ${message}`);
}

/** Passes each call to a worker. */
class WorkerConverter implements Converter {
  readonly #worker: Worker;
  /** The calls that have not been answered, oldest first. */
  readonly #calls: { resolve(result: unknown): void; reject(error: unknown): void }[] = [];
  #receive: ((delivery: PackedDelivery) => void) | undefined;
  /** Why the worker was ended. */
  #ended: Error | undefined;

  constructor(worker: Worker) {
    this.#worker = worker;
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#take(data);
    worker.onerror = ({ message }) => this.#end(new InternalError(`voidfill's worker failed: ${message}`));
    worker.onmessageerror = () => this.#end(new InternalError("a reply of voidfill's worker could not be read"));
  }

  open(file: Blob, options: LoaderOptions): Promise<void> {
    return this.#call({ method: "open", wasm: compiledModule(), file, options });
  }

  stream(deliver: (delivery: Delivery) => void): Promise<Report> {
    const meshes = new Map<number, Mesh>();
    this.#receive = (delivery) => deliver(unpack(delivery, meshes));
    return this.#call({ method: "stream" });
  }

  section(plane: Plane): Promise<Section> {
    return this.#call({ method: "section", plane });
  }

  moveOpening(opening: number, by: Vector): Promise<Edit> {
    return this.#call({ method: "moveOpening", opening, by });
  }

  toGlb(options: GltfOptions): Promise<Uint8Array<ArrayBuffer>> {
    return this.#call({ method: "toGlb", options });
  }

  close(): void {
    this.#end(new DOMException("the conversion was cancelled", "AbortError"));
  }

  #call<T>(request: Request): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#ended) throw this.#ended;
      this.#worker.postMessage(request);
      this.#calls.push({ resolve, reject });
    });
  }

  #take(reply: Reply): void {
    if (this.#ended) return;
    if (reply.kind === "result") this.#calls.shift()?.resolve(reply.result);
    if (reply.kind === "error") this.#calls.shift()?.reject(namedError(reply.name, reply.message));
    try {
      if (reply.kind === "delivery") this.#receive?.(reply.delivery);
    } catch (error) {
      this.#end(error as Error);
    }
  }

  #end(reason: Error): void {
    this.#ended ??= reason;
    this.#worker.terminate();
    for (const call of this.#calls.splice(0)) call.reject(reason);
  }
}
