// The public `Model`, and `open`.

import * as check from "./checks.js";
import type { Element } from "./data.js";
import { Editor } from "./editor.js";
import { Engine, Handle, makeDisposable, tooLarge } from "./engine.js";
import { init, isLoaded } from "./load.js";
import { checked, type OpenOptions, type Options, type SceneOptions, type WriteBackOptions } from "./options.js";
import { Products, type Product } from "./product.js";
import type { Audit, Progress, Quantities, Report, WrittenIfc } from "./reports.js";
import { Scene } from "./scene.js";
import { ElementSink } from "./sinks.js";
import { toBytes, viewOf, type Source } from "./source.js";
import type { RustModel } from "./wasm/glue.js";
import { watched } from "./watch.js";

/** The largest allocation that Rust makes in a 32-bit address space. */
const MAX_FILE_BYTES = 2 ** 31 - 1;

/**
 * Reads an IFC file, or a zip archive that holds one. The bytes are copied.
 *
 * It fails with a `ReadError` if the file is not IFC or is cut off. Lesser faults become diagnostics of a conversion.
 */
export async function open(source: Source, options: OpenOptions = {}): Promise<Model> {
  const fields = checked.open(options);
  const view = viewOf(source);
  if ((view?.length ?? (source instanceof Blob ? source.size : 0)) > MAX_FILE_BYTES) throw tooLarge();
  // The caller may change its bytes as soon as this returns or waits.
  if (view && isLoaded()) return read(view, fields);
  const [bytes] = await Promise.all([view?.slice() ?? toBytes(source), init()]);
  return read(bytes, fields);
}

function read(bytes: Uint8Array, fields: object): Model {
  if (bytes.length > MAX_FILE_BYTES) throw tooLarge();
  const engine = Engine.acquire();
  try {
    const model = engine.call(({ RustModel }) => RustModel.read(bytes, fields));
    return new Model(new Handle(engine, model, "model"));
  } catch (error) {
    engine.release();
    throw error;
  }
}

/** An IFC file, indexed. No geometry is built until it is asked for, and each call runs on the calling thread. */
export class Model {
  readonly schema: "IFC2X3" | "IFC4" | "IFC4X3";
  readonly #handle: Handle<RustModel>;
  #products: Products | undefined;

  /** Use `open`. @internal */
  constructor(handle: Handle<RustModel>) {
    this.#handle = handle;
    this.schema = handle.call((model) => model.schema()) as Model["schema"];
  }

  /** Every product, openings and spaces too, and the project, in order of STEP id. */
  get products(): readonly Product[] {
    return (this.#products ??= new Products(this.#handle)).all;
  }

  /** The product with this STEP id or GlobalId. */
  product(id: number | string): Product | undefined {
    return (this.#products ??= new Products(this.#handle)).find(id);
  }

  /** Converts the model: every host cut, every filler placed, and equal meshes shared. */
  scene(options: SceneOptions = {}): Scene {
    const [fields, { engine }] = [checked.scene(options), this.#handle.content];
    const scene =
      options.onProgress || options.signal
        ? watched(engine, options, (watcher) => this.#handle.call((model) => model.watchedScene(fields, watcher)))
        : this.#handle.call((model) => model.scene(fields));
    return new Scene(new Handle(engine, scene, "scene"));
  }

  /**
   * Hands each element to `receive` as soon as it is finished, in no fixed order, and keeps none. Only the meshes of
   * mapped items are shared. An error that `receive` throws ends the call.
   */
  stream(receive: (element: Element, progress: Progress) => void, options: SceneOptions = {}): Report {
    check.callback(receive, "receive");
    const [fields, sink] = [checked.scene(options), new ElementSink()];
    const onProgress = (progress: Progress) => {
      sink.take().forEach((element) => receive(element, progress));
      options.onProgress?.(progress);
    };
    const report = watched(this.#handle.content.engine, { onProgress, signal: options.signal }, (watcher) =>
      this.#handle.call((model) => model.stream(fields, sink, watcher)),
    );
    return JSON.parse(report) as Report;
  }

  /** Converts the model as `scene` does, and keeps what is needed to edit its openings. */
  edit(options: Options = {}): Editor {
    const fields = checked.conversion(options);
    const scene = this.#handle.call((model) => model.edit(fields));
    return new Editor(new Handle(this.#handle.content.engine, scene, "editor"));
  }

  /** Checks the openings and fillers against the standard's rules, and against their hosts' geometry. */
  check(options: Options = {}): Audit {
    const fields = checked.conversion(options);
    return JSON.parse(this.#handle.call((model) => model.check(fields))) as Audit;
  }

  /** Measures each element that has openings, and with `layers` each that has material layers. */
  quantities(options: Options = {}): Quantities {
    const fields = checked.conversion(options);
    return JSON.parse(this.#handle.call((model) => model.quantities(fields))) as Quantities;
  }

  /** The model's file, with each host's cut shape stored in it. Records that need not change keep their bytes. */
  writeBack(options: WriteBackOptions = {}): WrittenIfc {
    const fields = checked.writeBack(options);
    return this.#handle.call((model) => {
      const written = model.writeBack(fields);
      const summary = JSON.parse(written.summary()) as Omit<WrittenIfc, "bytes">;
      return { bytes: written.intoBytes() as WrittenIfc["bytes"], ...summary };
    });
  }

  /**
   * Frees the model with its scenes and editors at once, rather than when they are collected. Their elements, meshes
   * and reports stay valid, but their methods that compute throw.
   */
  free(): void {
    this.#handle.freeAll();
  }

  declare [Symbol.dispose]: () => void;
}

makeDisposable(Model);
