// The public `IfcGroup`.

import {
  Group,
  Matrix4,
  type BufferGeometry,
  type Intersection,
  type LineBasicMaterial,
  type Object3DEventMap,
} from "three";

import * as check from "../checks.js";
import type { Element, Instance, Section, Vector } from "../data.js";
import type { GltfOptions, Plane } from "../options.js";
import type { Change, Progress, Report } from "../reports.js";
import type { Converter, Delivery, LoaderOptions } from "./converter.js";
import { Drawing } from "./drawing.js";
import { flatten, place, type Placed } from "./placed.js";
import { openConverter } from "./remote.js";

export interface IfcGroupEventMap extends Object3DEventMap {
  /** These elements have just been added, while the group loads. */
  progress: Progress & { readonly elements: readonly Element[] };
}

/**
 * A model, with y up and lengths in metres. Its children are `BatchedMesh`es for each material, and `LineSegments` for
 * its edges; they are replaced as it loads and is edited. Elements are given by STEP id.
 */
export class IfcGroup extends Group<IfcGroupEventMap> {
  /** Resolves when every element has been added. If it rejects, the group has been disposed. */
  readonly ready: Promise<this>;
  /** From IFC world coordinates, which an `Element` has, to the group's own. It is set with the first element. */
  readonly fromIfc = new Matrix4();

  readonly #options: LoaderOptions;
  readonly #elements = new Map<number, Element>();
  readonly #hidden = new Set<number>();
  readonly #drawing = new Drawing(this);
  /** Aborted by `dispose`, or by a failure to load. */
  readonly #lifetime = new AbortController();
  /** Settles as `ready` does. To observe it does not count as handling the rejection of `ready`. */
  readonly #loading: Promise<void>;
  #file: Blob | undefined;
  /** What sections, edits and writes the model. */
  #editor: Promise<Converter> | undefined;
  #origin: Vector = [0, 0, 0];
  #report: Report | null = null;

  /** Use `IfcLoader`. @internal */
  constructor(read: (signal: AbortSignal) => Promise<Blob>, options: LoaderOptions) {
    super();
    this.#options = options;
    const { signal } = this.#lifetime;
    // A wait that cannot be cut short, such as that for the `.wasm` file, does not delay a cancellation.
    const ended = new Promise<never>((_, reject) => (signal.onabort = () => reject(signal.reason as Error)));
    this.#loading = Promise.race([this.#load(read), ended]);
    this.ready = this.#loading.then(() => this);
  }

  /** Every element so far, by STEP id. Storeys and others that have nothing to draw are among them. */
  get elements(): ReadonlyMap<number, Element> {
    return this.#elements;
  }

  /** The IFC world point at the group's (0, 0, 0). Unless the options set it, it is zero or amid a model that is far out. */
  get origin(): Vector {
    return this.#origin;
  }

  /** What was wrong with the model, and how its hosts were cut, once it is `ready`. */
  get report(): Report | null {
    return this.#report;
  }

  /** The material of all the lines that the option `edges` gives. */
  get edgeMaterial(): LineBasicMaterial {
    return this.#drawing.edges.material;
  }

  /** The element that a `Raycaster` has hit, if it is in this group. */
  elementAt(hit: Intersection | undefined): Element | undefined {
    return hit && this.#drawing.at(hit)?.element;
  }

  /** As `elementAt`, for the one of its `instances` that was hit, which has the material and the layer. */
  instanceAt(hit: Intersection | undefined): Instance | undefined {
    return hit && this.#drawing.at(hit)?.instance;
  }

  /** Shows or hides elements, with their edges. A ray passes through what is hidden. They need not have arrived yet. */
  setVisible(stepIds: readonly number[], visible: boolean): void {
    check.boolean(visible, "visible");
    const changing = distinct(stepIds).filter((stepId) => this.#hidden.has(stepId) === visible);
    changing.forEach((stepId) => (visible ? this.#hidden.delete(stepId) : this.#hidden.add(stepId)));
    this.#redraw(changing);
  }

  /** The triangles of some elements in the group's coordinates, to highlight or measure them. The caller disposes it. */
  geometryOf(stepIds: readonly number[]): BufferGeometry {
    const geometry = flatten(this.#place(distinct(stepIds)), "indices");
    geometry.computeVertexNormals();
    return geometry;
  }

  /** As `Scene.section`, in IFC world coordinates. */
  section(plane: Plane): Promise<Section> {
    return this.#withEditor((editor) => editor.section(plane));
  }

  /** As `Editor.moveOpening`. When it resolves, the group shows the change. */
  async moveOpening(opening: number, by: Vector): Promise<Change> {
    const { change, elements, report } = await this.#withEditor((editor) => editor.moveOpening(opening, by));
    this.#lifetime.signal.throwIfAborted();
    this.#report = report;
    this.#put(elements);
    return change;
  }

  /** As `Scene.toGlb`, with the edits that were asked for before it, and with the group's `origin`. */
  toGlb(options: GltfOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
    return this.#withEditor((editor) => editor.toGlb(options));
  }

  /** Empties the group, frees what it has on the GPU, and ends its worker. What is pending fails with an `AbortError`. */
  override dispose(): void {
    // The caller asked for this failure, so it need not be handled.
    this.ready.catch(() => undefined);
    this.#free();
    // Older versions of three.js have no such method.
    super.dispose?.();
  }

  /** A plain `Group` with copies of the objects as they are now, and no elements. */
  override clone(recursive?: boolean): this {
    return new Group().copy(this, recursive) as this;
  }

  /** Calls back when loading has ended, after those who await `ready`. @internal */
  onSettled(callback: (hasFailed: boolean) => void): void {
    const hasFailed = this.#loading.then(
      () => false,
      () => true,
    );
    void hasFailed.then(callback);
  }

  async #load(read: (signal: AbortSignal) => Promise<Blob>): Promise<void> {
    // The worker ends with the stream, so a model that is only looked at keeps no memory of WebAssembly.
    const streaming = new AbortController();
    const { signal } = this.#lifetime;
    signal.addEventListener("abort", () => streaming.abort());
    try {
      const file = await read(streaming.signal);
      signal.throwIfAborted();
      const converter = await openConverter(file, this.#options, streaming.signal);
      const report = await converter.stream((delivery) => this.#receive(delivery));
      signal.throwIfAborted();
      [this.#file, this.#report] = [file, report];
    } catch (error) {
      this.#free(error);
      throw error;
    } finally {
      streaming.abort();
    }
  }

  #receive({ elements, progress, origin }: Delivery): void {
    this.#lifetime.signal.throwIfAborted();
    const [x, y, z] = (this.#origin = origin);
    // (x, y, z) becomes (x, z, -y), as in glTF.
    this.fromIfc.set(1, 0, 0, -x, 0, 0, 1, -z, 0, -1, 0, y, 0, 0, 0, 1);
    this.#put(elements);
    this.dispatchEvent({ type: "progress", ...progress, elements });
  }

  /** Adds elements, in place of any with the same ids. */
  #put(elements: readonly Element[]): void {
    for (const element of elements) this.#elements.set(element.stepId, element);
    this.#redraw(distinct(elements.map(({ stepId }) => stepId)));
  }

  #redraw(stepIds: readonly number[]): void {
    this.#drawing.remove(stepIds);
    this.#drawing.add(this.#place(stepIds.filter((stepId) => !this.#hidden.has(stepId))));
    // So a ray finds the new objects before they are first rendered.
    this.updateWorldMatrix(true, true);
  }

  #place(stepIds: readonly number[]): Placed[] {
    const elements = stepIds.flatMap((stepId) => this.#elements.get(stepId) ?? []);
    return elements.flatMap((element) => place(element, this.fromIfc));
  }

  /** Runs `work` after earlier calls. The first opens the file again, in a worker that lasts until `dispose`. */
  async #withEditor<T>(work: (editor: Converter) => T | Promise<T>): Promise<T> {
    const { signal } = this.#lifetime;
    this.#editor ??= this.ready.then(() => {
      signal.throwIfAborted();
      return openConverter(this.#file!, { ...this.#options, origin: this.#origin, offset: undefined }, signal);
    });
    const editor = await this.#editor;
    signal.throwIfAborted();
    return work(editor);
  }

  #free(reason?: unknown): void {
    this.#lifetime.abort(reason);
    this.#drawing.dispose();
    this.#elements.clear();
    this.#file = undefined;
  }
}

function distinct(stepIds: readonly number[]): number[] {
  return [...new Set(check.listOf(check.count)(stepIds, "stepIds"))];
}
