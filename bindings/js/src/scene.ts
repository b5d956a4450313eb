// The public `Scene`.

import * as check from "./checks.js";
import type * as data from "./data.js";
import { makeDisposable, type Handle } from "./engine.js";
import { lookup } from "./lookup.js";
import { checked, type GltfOptions, type Plane, type PlanOptions } from "./options.js";
import type { Change, Plans, Report } from "./reports.js";
import { ElementSink, SectionSink } from "./sinks.js";
import type { RustScene } from "./wasm/glue.js";

/** What Rust says of the scene as a whole. */
interface Summary {
  origin: data.Vector;
  bounds: data.Bounds | null;
  mapConversion: data.MapConversion | null;
  toMap: number[] | null;
  report: Report;
}

/** A converted model: its elements, with the meshes and materials that they share. */
export class Scene {
  readonly #handle: Handle<RustScene>;
  readonly #sink = new ElementSink();
  #elements: readonly data.Element[];
  #summary: Summary;
  #find: ((id: number | string) => data.Element | undefined) | undefined;
  #byParent: Map<number | null, data.Element[]> | undefined;

  /** Use `Model.scene`. @internal */
  constructor(handle: Handle<RustScene>) {
    this.#handle = handle;
    handle.call((scene) => scene.sendAll(this.#sink));
    this.#elements = this.#sink.take();
    this.#summary = this.#summarize();
  }

  /** Every element, in order of STEP id. The project, sites, buildings and storeys are elements too. */
  get elements(): readonly data.Element[] {
    return this.#elements;
  }

  /** Each mesh once. An instance's `meshIndex` counts in this list. */
  get meshes(): readonly data.Mesh[] {
    return this.#sink.meshes;
  }

  /** Each material once. An instance's `materialIndex` counts in this list. */
  get materials(): readonly data.Material[] {
    return this.#sink.materials;
  }

  /** The world point to draw at (0, 0, 0), so that 32-bit floats stay precise. It is zero unless the model is far out. */
  get origin(): data.Vector {
    return this.#summary.origin;
  }

  /** A box around everything in world coordinates, if there is anything. */
  get bounds(): data.Bounds | null {
    return this.#summary.bounds;
  }

  get mapConversion(): data.MapConversion | null {
    return this.#summary.mapConversion;
  }

  /** From world coordinates to eastings, northings and height in metres, if the file says. */
  get toMap(): data.Transform | null {
    return this.#summary.toMap && Float64Array.from(this.#summary.toMap);
  }

  /** What was wrong with the model, and how its hosts were cut. */
  get report(): Report {
    return this.#summary.report;
  }

  /** The element with this STEP id or GlobalId. */
  element(id: number | string): data.Element | undefined {
    return (this.#find ??= lookup(this.#elements))(id);
  }

  /** The top of the spatial tree: the project, and any element that the file leaves outside it. */
  get roots(): readonly data.Element[] {
    return this.#under(null);
  }

  /** The elements whose `parent` is this one. */
  children(element: data.Link): readonly data.Element[] {
    return this.#under(check.count(element.stepId, "element.stepId"));
  }

  /** The first thing that a ray in world coordinates meets. It passes through an opening that has no filler. */
  pick(origin: data.Vector, direction: data.Vector): data.Hit | null {
    const [from, along] = [check.vector(origin, "origin"), check.vector(direction, "direction")];
    if (along.every((entry) => entry === 0)) throw new RangeError("direction must not be zero");
    const json = this.#handle.call((scene) => scene.pick(from, along));
    if (json === undefined) return null;
    const { stepId, ...hit } = JSON.parse(json) as Omit<data.Hit, "element"> & { stepId: number };
    return { element: this.element(stepId) as data.Element, ...hit };
  }

  /** The outlines and caps of each element that a plane cuts. */
  section(plane: Plane): data.Section {
    const [[point, normal], sink] = [checked.plane(plane), new SectionSink()];
    const transform = this.#handle.call((scene) => scene.section(point, normal, sink));
    return { transform, elements: sink.elements };
  }

  /** A plan of each storey, as SVG. Spaces are outlined and named if the scene has them. */
  plans(options: PlanOptions = {}): Plans {
    const fields = checked.plans(options);
    return JSON.parse(this.#handle.call((scene) => scene.plans(fields))) as Plans;
  }

  /** The scene as binary glTF: y up, with `origin` at (0, 0, 0), and ids and relationships in each node's `extras`. */
  toGlb(options: GltfOptions = {}): Uint8Array<ArrayBuffer> {
    const fields = checked.gltf(options);
    return this.#handle.call((scene) => scene.toGlb(fields)) as Uint8Array<ArrayBuffer>;
  }

  /** As `toGlb`, but as one JSON text with the geometry embedded. */
  toGltf(options: GltfOptions = {}): string {
    const fields = checked.gltf(options);
    return new TextDecoder().decode(this.#handle.call((scene) => scene.toGltf(fields)));
  }

  /** Frees WebAssembly's copy of the scene. Its data stay valid, but it can no longer pick, cut or write. */
  free(): void {
    this.#handle.free();
  }

  declare [Symbol.dispose]: () => void;

  /** Takes in the elements that an edit has changed. @internal */
  update({ rebuilt, moved, removed }: Change): void {
    this.#handle.call((scene) => scene.sendSome(Float64Array.from([...rebuilt, ...moved]), this.#sink));
    const outdated = new Set([...rebuilt, ...moved, ...removed]);
    const kept = this.#elements.filter(({ stepId }) => !outdated.has(stepId));
    this.#elements = kept.concat(this.#sink.take()).sort((a, b) => a.stepId - b.stepId);
    this.#summary = this.#summarize();
    this.#find = this.#byParent = undefined;
  }

  #summarize(): Summary {
    return JSON.parse(this.#handle.call((scene) => scene.summary())) as Summary;
  }

  #under(parent: number | null): readonly data.Element[] {
    if (!this.#byParent) {
      this.#byParent = new Map();
      for (const element of this.#elements) {
        const siblings = this.#byParent.get(element.parent);
        if (siblings) siblings.push(element);
        else this.#byParent.set(element.parent, [element]);
      }
    }
    return this.#byParent.get(parent) ?? [];
  }
}

makeDisposable(Scene);
