// Instances in the coordinates of their group.

import { BufferAttribute, BufferGeometry, Matrix4, Vector3 } from "three";

import type { Element, Instance } from "../data.js";

/** An instance, with its element. */
export interface Placed {
  readonly element: Element;
  readonly instance: Instance;
  /** From the mesh's frame to the group's. The origin is subtracted in 64 bits, before anything is rounded to 32. */
  readonly matrix: Matrix4;
}

export function place(element: Element, fromIfc: Matrix4): Placed[] {
  return element.instances.map((instance) => {
    return { element, instance, matrix: new Matrix4().fromArray(instance.transform).premultiply(fromIfc) };
  });
}

/** The triangles or the edges of some instances in the group's coordinates, as positions with no index. */
export function flatten(instances: readonly Placed[], primitives: "indices" | "edges"): BufferGeometry {
  const count = instances.reduce((sum, { instance }) => sum + instance.mesh[primitives].length, 0);
  const [points, point] = [new Float32Array(3 * count), new Vector3()];
  let next = 0;
  for (const { instance, matrix } of instances) {
    for (const vertex of instance.mesh[primitives]) {
      point.fromArray(instance.mesh.positions, 3 * vertex);
      point.applyMatrix4(matrix).toArray(points, 3 * next++);
    }
  }
  return new BufferGeometry().setAttribute("position", new BufferAttribute(points, 3));
}
