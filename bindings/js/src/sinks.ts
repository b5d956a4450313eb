// Objects that Rust calls to hand over results; `rust/sinks.rs` declares their methods. An array that they are given is
// a view of WebAssembly's memory, which the next allocation may move, so they keep copies.

import type * as data from "./data.js";

/** The fields of an element that most elements lack, which come as JSON. */
type Details = Pick<data.Element, "openings" | "kernel" | "diagnostics"> & {
  filling: (Omit<data.Filling, "transform"> & { transform: number[] }) | null;
  properties: Omit<data.Properties, "values"> | null;
};

const NO_DETAILS: Details = Object.freeze({
  openings: Object.freeze([]),
  kernel: null,
  diagnostics: Object.freeze([]),
  filling: null,
  properties: null,
});

type Six = [number, number, number, number, number, number];

/** The box with these least and greatest coordinates, or none if there are no numbers. */
export function toBounds(corners: Float32Array | Float64Array): data.Bounds | null {
  const box = corners as unknown as Six;
  return corners.length === 0 ? null : { min: [box[0], box[1], box[2]], max: [box[3], box[4], box[5]] };
}

export function withValues(properties: Omit<data.Properties, "values">): data.Properties {
  const values = (set: data.PropertySet) => Object.fromEntries(set.properties.map(({ name, value }) => [name, value]));
  return { values: Object.fromEntries(properties.sets.map((set) => [set.name, values(set)])), ...properties };
}

/** Receives meshes, materials and elements. A mesh or a material comes before the first instance that uses it. */
export class ElementSink {
  readonly meshes: data.Mesh[] = [];
  readonly materials: data.Material[] = [];
  /** Those that have come since the last `take`. */
  #elements: data.Element[] = [];
  /** Those of the element that comes next. */
  #instances: data.Instance[] = [];

  take(): data.Element[] {
    const elements = this.#elements;
    this.#elements = [];
    return elements;
  }

  mesh(
    index: number,
    positions: Float32Array,
    normals: Float32Array,
    indices: Uint32Array,
    edges: Uint32Array,
    bounds: Float32Array,
    twoSided: boolean,
  ): void {
    this.meshes[index] = {
      positions: positions.slice(),
      normals: normals.slice(),
      indices: indices.slice(),
      edges: edges.slice(),
      bounds: toBounds(bounds) as data.Bounds,
      twoSided,
    };
  }

  /** No later instance uses this mesh. */
  forgetMesh(index: number): void {
    Reflect.deleteProperty(this.meshes, index);
  }

  material(index: number, json: string): void {
    this.materials[index] = JSON.parse(json) as data.Material;
  }

  instance(meshIndex: number, materialIndex: number, layer: number | undefined, transform: Float64Array): void {
    this.#instances.push({
      mesh: this.meshes[meshIndex] as data.Mesh,
      material: this.materials[materialIndex] as data.Material,
      transform: transform.slice(),
      meshIndex,
      materialIndex,
      layer: layer ?? null,
    });
  }

  element(
    stepId: number,
    globalId: string,
    ifcClass: string,
    name: string | undefined,
    parent: number | undefined,
    transform: Float64Array,
    bounds: Float64Array,
    details: string | undefined,
  ): void {
    const { openings, filling, kernel, properties, diagnostics } = details
      ? (JSON.parse(details) as Details)
      : NO_DETAILS;
    this.#elements.push({
      stepId,
      globalId,
      ifcClass,
      name: name ?? null,
      parent: parent ?? null,
      transform: transform.slice(),
      instances: this.#instances,
      bounds: toBounds(bounds),
      openings,
      filling: filling && { ...filling, transform: Float64Array.from(filling.transform) },
      kernel,
      properties: properties && withValues(properties),
      diagnostics,
    });
    this.#instances = [];
  }
}

/** Receives a section: the lines of a part come before it, and the parts of an element before that. */
export class SectionSink {
  readonly elements: data.ElementSection[] = [];
  #parts: data.SectionPart[] = [];
  #lines: Float64Array<ArrayBuffer>[] = [];

  line(points: Float64Array): void {
    this.#lines.push(points.slice());
  }

  part(
    instance: number,
    materialIndex: number,
    points: Float64Array,
    ringEnds: Uint32Array,
    indices: Uint32Array,
    area: number,
  ): void {
    const rings = { points: points.slice(), ringEnds: ringEnds.slice(), indices: indices.slice() };
    this.#parts.push({ instance, materialIndex, ...rings, lines: this.#lines, area });
    this.#lines = [];
  }

  element(stepId: number, area: number): void {
    this.elements.push({ stepId, parts: this.#parts, area });
    this.#parts = [];
  }
}
