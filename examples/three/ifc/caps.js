// Turns the section that voidfill computes into caps in the scene's coordinates.

import * as THREE from "three";

/** @import { Element, Instance, SectionPart } from "voidfill" */
/** @import { Cap, Picked } from "../types.js" */

/** Two ends for each segment of a part's rings and of its open lines.
 * @param {SectionPart} part @param {(points: Float64Array) => THREE.Vector3[]} toScene */
function outlineOf({ points, ringEnds, lines }, toScene) {
  const rings = Array.from(ringEnds, (end, at) => toScene(points.subarray(2 * (ringEnds[at - 1] ?? 0), 2 * end)));
  const polylines = [...rings.map((ring) => [...ring, ring[0]]), ...lines.map(toScene)];
  return polylines.flatMap((line) => line.slice(1).flatMap((end, at) => [line[at], end]));
}

/**
 * @param {import("voidfill/three").IfcGroup} group
 * @param {THREE.Plane} plane
 * @param {(element: Element, instance: Instance) => Picked} toPicked
 * @returns {Promise<Cap[]>}
 */
export async function capsOf(group, plane, toPicked) {
  const toIfc = group.fromIfc.clone().invert();
  // The normal of a clipping plane points at what is kept, and that of a section at what is cut away.
  const normal = plane.normal.clone().negate().transformDirection(toIfc).toArray();
  const point = plane.coplanarPoint(new THREE.Vector3()).applyMatrix4(toIfc).toArray();
  const section = await group.section({ point, normal });

  const frame = new THREE.Matrix4().fromArray(section.transform).premultiply(group.fromIfc);
  const toScene = (/** @type {Float64Array} */ points) =>
    Array.from({ length: points.length / 2 }, (_, at) => new THREE.Vector3(points[2 * at], points[2 * at + 1], 0).applyMatrix4(frame));
  return section.elements.flatMap(({ stepId, parts }) => {
    const element = /** @type {Element} */ (group.elements.get(stepId));
    return parts.map((part) => {
      const [instance, corners] = [element.instances[part.instance], toScene(part.points)];
      const color = instance.material.linearColor;
      // An air gap is fully clear, and has no cap.
      const triangles = color[3] > 0 ? Array.from(part.indices, (corner) => corners[corner]) : [];
      return { picked: toPicked(element, instance), color, triangles, outline: outlineOf(part, toScene) };
    });
  });
}
