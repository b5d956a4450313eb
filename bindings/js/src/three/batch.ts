// Draws many instances of one material in one call.
//
// A `BatchedMesh` has a fixed capacity. When it is full, a larger one is built from the instances that remain, which
// also reclaims the space of meshes that edits have replaced. Capacity doubles, so adding takes amortized linear time.

import {
  BatchedMesh,
  Box3,
  BufferAttribute,
  BufferGeometry,
  Sphere,
  Vector3,
  type Intersection,
  type Material,
  type Object3D,
} from "three";

import type { Mesh } from "../data.js";
import type { Placed } from "./placed.js";

/** The most instances that a batch should be given, so that building it again does not hold up the page. */
const MAX_INSTANCES = 4096;

export class Batch {
  readonly material: Material;
  readonly #parent: Object3D;
  #object: BatchedMesh | undefined;
  readonly #geometryIds = new Map<Mesh, number>();
  readonly #instanceIds = new Map<Placed, number>();
  /** By instance id. */
  #instances: (Placed | undefined)[] = [];

  constructor(parent: Object3D, material: Material) {
    [this.#parent, this.material] = [parent, material];
  }

  /** How many more instances it should be given. */
  get room(): number {
    return MAX_INSTANCES - this.#instanceIds.size;
  }

  add(instances: readonly Placed[]): void {
    if (this.#object && this.#fits(this.#object, instances)) this.#fill(this.#object, instances);
    else this.#rebuild([...this.#instanceIds.keys(), ...instances]);
  }

  remove(placed: Placed): void {
    const id = this.#instanceIds.get(placed);
    if (id === undefined || !this.#object) return;
    forgetBounds(this.#object.deleteInstance(id));
    this.#instanceIds.delete(placed);
    this.#instances[id] = undefined;
  }

  /** The instance that a ray has hit, if it is in this batch. */
  at({ object, batchId }: Intersection): Placed | undefined {
    return object === this.#object && batchId !== undefined ? this.#instances[batchId] : undefined;
  }

  /** Frees everything but the material. */
  clear(): void {
    this.#object?.removeFromParent().dispose();
    this.#object = undefined;
    this.#geometryIds.clear();
    this.#instanceIds.clear();
    this.#instances = [];
  }

  #fits(object: BatchedMesh, instances: readonly Placed[]): boolean {
    const { vertices, indices } = this.#spaceFor(instances);
    const fitsGeometry = vertices <= object.unusedVertexCount && indices <= object.unusedIndexCount;
    return fitsGeometry && this.#instanceIds.size + instances.length <= object.maxInstanceCount;
  }

  /** The size of those of their meshes that the batch does not have. */
  #spaceFor(instances: readonly Placed[]): { vertices: number; indices: number } {
    const space = { vertices: 0, indices: 0 };
    for (const mesh of new Set(instances.map(({ instance }) => instance.mesh))) {
      if (this.#geometryIds.has(mesh)) continue;
      space.vertices += mesh.positions.length / 3;
      space.indices += mesh.indices.length;
    }
    return space;
  }

  #rebuild(instances: readonly Placed[]): void {
    const old = this.#object;
    this.clear();
    const { vertices, indices } = this.#spaceFor(instances);
    const growth = old ? 2 : 1;
    const object = new BatchedMesh(growth * instances.length, growth * vertices, growth * indices, this.material);
    object.name = this.material.name;
    object.sortObjects = this.material.transparent;
    if (old) {
      // These are what a user may have set.
      const { material, castShadow, receiveShadow, renderOrder, visible, layers, userData } = old;
      Object.assign(object, { material, castShadow, receiveShadow, renderOrder, visible, layers, userData });
    }
    this.#fill(object, instances);
    this.#object = object;
    this.#parent.add(object);
  }

  #fill(object: BatchedMesh, instances: readonly Placed[]): void {
    for (const placed of instances) {
      const { mesh } = placed.instance;
      const geometryId = this.#geometryIds.get(mesh) ?? object.addGeometry(toGeometry(mesh));
      this.#geometryIds.set(mesh, geometryId);
      const id = object.addInstance(geometryId);
      object.setMatrixAt(id, placed.matrix);
      this.#instanceIds.set(placed, id);
      this.#instances[id] = placed;
    }
    forgetBounds(object);
  }
}

/** three.js computes them again when it needs them. */
function forgetBounds(object: BatchedMesh): void {
  object.boundingBox = object.boundingSphere = null;
}

/** A geometry that shares the arrays of a mesh. */
function toGeometry({ positions, normals, indices, bounds }: Mesh): BufferGeometry {
  const geometry = new BufferGeometry()
    .setAttribute("position", new BufferAttribute(positions, 3))
    .setAttribute("normal", new BufferAttribute(normals, 3))
    .setIndex(new BufferAttribute(indices, 1));
  geometry.boundingBox = new Box3(new Vector3(...bounds.min), new Vector3(...bounds.max));
  geometry.boundingSphere = geometry.boundingBox.getBoundingSphere(new Sphere());
  return geometry;
}
