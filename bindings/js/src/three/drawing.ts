// The three.js objects that draw a set of elements: batches for each material, and the edges.

import {
  DoubleSide,
  FrontSide,
  LinearSRGBColorSpace,
  MeshStandardMaterial,
  type Intersection,
  type Object3D,
} from "three";

import type { Instance } from "../data.js";
import { Batch } from "./batch.js";
import { Edges } from "./edges.js";
import type { Placed } from "./placed.js";

export class Drawing {
  readonly edges: Edges;
  readonly #parent: Object3D;
  /** By `materialKey`. Those of one key share their material. */
  readonly #batches = new Map<string, Batch[]>();
  /** The instances of each element that is drawn, by STEP id. */
  readonly #drawn = new Map<number, Placed[]>();

  /** The objects become children of `parent`. */
  constructor(parent: Object3D) {
    this.#parent = parent;
    this.edges = new Edges(parent);
  }

  /** Draws the instances of elements that are not drawn yet. */
  add(instances: readonly Placed[]): void {
    const byMaterial = new Map<string, Placed[]>();
    for (const placed of instances) {
      append(this.#drawn, placed.element.stepId, placed);
      // What is fully clear, such as an air gap, has only its edges, so that a ray does not stop at it.
      if (placed.instance.material.color[3] > 0) append(byMaterial, materialKey(placed.instance), placed);
    }
    for (const [key, waiting] of byMaterial) {
      while (waiting[0]) {
        const batch = this.#batchWithRoom(key, waiting[0].instance);
        batch.add(waiting.splice(0, batch.room));
      }
    }
    this.edges.add(instances);
  }

  /** Stops drawing those of the elements that are drawn. */
  remove(stepIds: readonly number[]): void {
    const instances = new Set(stepIds.flatMap((stepId) => this.#drawn.get(stepId) ?? []));
    if (instances.size === 0) return;
    for (const stepId of stepIds) this.#drawn.delete(stepId);
    for (const placed of instances) {
      this.#batches.get(materialKey(placed.instance))?.forEach((batch) => batch.remove(placed));
    }
    this.edges.remove(instances);
  }

  at(hit: Intersection): Placed | undefined {
    for (const batch of [...this.#batches.values()].flat()) {
      const placed = batch.at(hit);
      if (placed) return placed;
    }
    return undefined;
  }

  dispose(): void {
    for (const batch of [...this.#batches.values()].flat()) {
      batch.clear();
      batch.material.dispose();
    }
    this.#batches.clear();
    this.#drawn.clear();
    this.edges.dispose();
  }

  #batchWithRoom(key: string, instance: Instance): Batch {
    const batches = this.#batches.get(key) ?? [];
    const found = batches.find(({ room }) => room > 0);
    if (found) return found;
    const batch = new Batch(this.#parent, batches[0]?.material ?? toMaterial(instance));
    append(this.#batches, key, batch);
    return batch;
  }
}

function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** Materials are compared by value, since a stream and an editor number them differently. */
function materialKey({ material, mesh }: Instance): string {
  return `${mesh.twoSided} ${material.color.join()} ${material.roughness} ${material.metallic} ${material.name}`;
}

function toMaterial({ material, mesh }: Instance): MeshStandardMaterial {
  const [red, green, blue, opacity] = material.linearColor;
  const made = new MeshStandardMaterial({
    name: material.name,
    roughness: material.roughness,
    metalness: material.metallic,
    opacity,
    transparent: opacity < 1,
    depthWrite: opacity === 1,
    side: mesh.twoSided ? DoubleSide : FrontSide,
    // Faces are pushed back, so that the edges on them are not half hidden.
    polygonOffset: true,
    polygonOffsetFactor: 1,
    polygonOffsetUnits: 1,
  });
  made.color.setRGB(red, green, blue, LinearSRGBColorSpace);
  return made;
}
