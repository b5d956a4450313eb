// Draws the edges of instances. three.js cannot batch lines, so those that are added together are merged.

import { LineBasicMaterial, LineSegments, type Object3D } from "three";

import { flatten, type Placed } from "./placed.js";

export class Edges {
  readonly material = new LineBasicMaterial({ color: 0x000000, name: "Edges" });
  readonly #parent: Object3D;
  /** The instances of each object. */
  readonly #merged = new Map<LineSegments, readonly Placed[]>();

  constructor(parent: Object3D) {
    this.#parent = parent;
  }

  add(instances: readonly Placed[]): void {
    const edged = instances.filter(({ instance }) => instance.mesh.edges.length > 0);
    if (edged.length === 0) return;
    const lines = new LineSegments(flatten(edged, "edges"), this.material);
    lines.name = this.material.name;
    // By default a ray hits any line within a metre, which would hide the faces from it.
    lines.raycast = () => undefined;
    this.#merged.set(lines, edged);
    this.#parent.add(lines);
  }

  remove(instances: ReadonlySet<Placed>): void {
    for (const [lines, all] of this.#merged) {
      const kept = all.filter((placed) => !instances.has(placed));
      if (kept.length === all.length) continue;
      lines.geometry.dispose();
      lines.geometry = flatten(kept, "edges");
      this.#merged.set(lines, kept);
      if (kept.length === 0) this.#merged.delete(lines.removeFromParent());
    }
  }

  dispose(): void {
    this.remove(new Set([...this.#merged.values()].flat()));
    this.material.dispose();
  }
}
