// What the loader and its worker post to each other.

import type { Element, Instance, Mesh, Vector } from "../data.js";
import type { GltfOptions, Plane } from "../options.js";
import type { Delivery, LoaderOptions } from "./converter.js";

/** A call of the worker's `Converter`. The first is `open`, and is answered before another is made. */
export type Request =
  | { method: "open"; wasm: WebAssembly.Module; file: Blob; options: LoaderOptions }
  | { method: "stream" }
  | { method: "section"; plane: Plane }
  | { method: "moveOpening"; opening: number; by: Vector }
  | { method: "toGlb"; options: GltfOptions };

/** The worker first says that it has started. Then each request has one `result` or `error`, in order. */
export type Reply =
  | { kind: "started" }
  | { kind: "delivery"; delivery: PackedDelivery }
  | { kind: "result"; result: unknown }
  | { kind: "error"; name: string; message: string };

/** A delivery whose instances have no mesh. It has the meshes that no earlier delivery had, by `meshIndex`. */
export interface PackedDelivery extends Omit<Delivery, "elements"> {
  readonly elements: readonly (Omit<Element, "instances"> & { instances: Omit<Instance, "mesh">[] })[];
  readonly meshes: ReadonlyMap<number, Mesh>;
}

/** Packs a delivery, and gives the buffers to transfer with it. `sent` holds the stream's mesh indices so far. */
export function pack(delivery: Delivery, sent: Set<number>): [PackedDelivery, ArrayBuffer[]] {
  const meshes = new Map<number, Mesh>();
  const elements = delivery.elements.map((element) => ({
    ...element,
    instances: element.instances.map(({ mesh, ...instance }) => {
      if (!sent.has(instance.meshIndex)) meshes.set(instance.meshIndex, mesh);
      sent.add(instance.meshIndex);
      return instance;
    }),
  }));
  const arrays = [...meshes.values()].flatMap((mesh) => [mesh.positions, mesh.normals, mesh.indices, mesh.edges]);
  return [{ ...delivery, elements, meshes }, arrays.map(({ buffer }) => buffer)];
}

/** The inverse of `pack`. `received` holds the stream's meshes so far. */
export function unpack({ elements, meshes, ...rest }: PackedDelivery, received: Map<number, Mesh>): Delivery {
  meshes.forEach((mesh, index) => received.set(index, mesh));
  const withMesh = (instance: Omit<Instance, "mesh">) => ({ ...instance, mesh: received.get(instance.meshIndex)! });
  return { ...rest, elements: elements.map((element) => ({ ...element, instances: element.instances.map(withMesh) })) };
}
