// The loader's use of the core package. It runs in a worker, which cannot see a page's import map, so nothing here may
// import three.js.

import type { Bounds, Element, Section, Vector } from "../data.js";
import type { Editor } from "../editor.js";
import { open, type Model } from "../model.js";
import type { GltfOptions, OpenOptions, Options, Plane } from "../options.js";
import type { Change, Progress, Report } from "../reports.js";
import { ORIGIN_SAMPLES, originAmid } from "./origin.js";

/** How a file is read and converted. */
export interface LoaderOptions extends OpenOptions, Options {}

/** The elements that have been finished since the last delivery. Every delivery of a stream has the same `origin`. */
export interface Delivery {
  readonly elements: readonly Element[];
  readonly progress: Progress;
  readonly origin: Vector;
}

/** An edit, with the elements that it rebuilt or moved, and the report as it now stands. */
export interface Edit {
  readonly change: Change;
  readonly elements: readonly Element[];
  readonly report: Report;
}

/** One open file, on this thread or in a worker. */
export interface Converter {
  stream(deliver: (delivery: Delivery) => void): Report | Promise<Report>;
  section(plane: Plane): Section | Promise<Section>;
  moveOpening(opening: number, by: Vector): Edit | Promise<Edit>;
  toGlb(options: GltfOptions): Uint8Array<ArrayBuffer> | Promise<Uint8Array<ArrayBuffer>>;
  close(): void;
}

/** A delivery is sent after this many milliseconds, so that the model is seen to grow. */
const DELIVERY_INTERVAL = 100;

/** A delivery has at most this many elements, so that taking it in does not hold up the page. */
const DELIVERY_SIZE = 500;

/** Converts on the calling thread. */
export class LocalConverter implements Converter {
  readonly #model: Model;
  readonly #options: Options;
  #editor: Editor | undefined;

  private constructor(model: Model, options: Options) {
    [this.#model, this.#options] = [model, options];
  }

  static async open(file: Blob, { encoding, maxUnzippedBytes, ...options }: LoaderOptions): Promise<LocalConverter> {
    return new LocalConverter(await open(file, { encoding, maxUnzippedBytes }), options);
  }

  /** It delivers at least once. An error that `deliver` throws ends the call. */
  stream(deliver: (delivery: Delivery) => void): Report {
    const waiting: Element[] = [];
    const samples: Bounds[] = [];
    let origin = this.#requestedOrigin();
    let progress: Progress = { done: 0, total: 0 };
    let deliveredAt = performance.now();
    const flush = () => {
      origin ??= this.#lessOffset(originAmid(samples));
      deliver({ elements: waiting.splice(0), progress, origin });
      deliveredAt = performance.now();
    };
    const report = this.#model.stream((element, reached) => {
      waiting.push(element);
      progress = reached;
      if (!origin && samples.length < ORIGIN_SAMPLES) {
        if (element.bounds) samples.push(element.bounds);
      } else if (waiting.length >= DELIVERY_SIZE || performance.now() - deliveredAt >= DELIVERY_INTERVAL) {
        flush();
      }
    }, this.#options);
    flush();
    return report;
  }

  section(plane: Plane): Section {
    return this.#edit().scene.section(plane);
  }

  moveOpening(opening: number, by: Vector): Edit {
    const change = this.#edit().moveOpening(opening, by);
    const { scene } = this.#edit();
    const elements = [...change.rebuilt, ...change.moved].flatMap((stepId) => scene.element(stepId) ?? []);
    return { change, elements, report: scene.report };
  }

  toGlb(options: GltfOptions): Uint8Array<ArrayBuffer> {
    return this.#edit().scene.toGlb(options);
  }

  close(): void {
    this.#model.free();
  }

  #edit(): Editor {
    return (this.#editor ??= this.#model.edit(this.#options));
  }

  /** The origin, unless it is automatic. A centre is only known from a whole scene, which costs a conversion. */
  #requestedOrigin(): Vector | undefined {
    const { origin = "automatic" } = this.#options;
    if (origin === "automatic") return undefined;
    if (typeof origin !== "string") return this.#lessOffset(origin);
    const scene = this.#model.scene(this.#options);
    scene.free();
    return scene.origin;
  }

  #lessOffset([x, y, z]: Vector): Vector {
    const { offset = [0, 0, 0] } = this.#options;
    return [x - offset[0], y - offset[1], z - offset[2]];
  }
}
