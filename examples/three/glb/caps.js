// Finds the caps of a GLB file's meshes where a plane cuts them.

import * as THREE from "three";

import { trapezoids } from "./fill.js";
import { cornersOf } from "./surface.js";

/** @import { Cap, Picked } from "../types.js" */
/** @import { Surface } from "./surface.js" */

/**
 * The segments in which a surface crosses z = 0, each with the solid on its left.
 * @param {Surface} surface
 * @param {THREE.Matrix4} toPlane
 */
function* segmentsOf(surface, toPlane) {
  // Both triangles at an edge compute its crossing from the same end, and so get the same point.
  const crossing = (/** @type {THREE.Vector3} */ below, /** @type {THREE.Vector3} */ above) =>
    below.clone().lerp(above, below.z / (below.z - above.z)).setZ(0);
  for (const corners of cornersOf(surface, toPlane)) {
    let from, to;
    for (const [at, start] of corners.entries()) {
      const end = corners[(at + 1) % 3];
      if (start.z > 0 && end.z <= 0) from = crossing(end, start);
      if (start.z <= 0 && end.z > 0) to = crossing(start, end);
    }
    if (from && to) yield { from, to, material: surface.material };
  }
}

/**
 * @param {Picked} picked
 * @param {Surface[]} surfaces those of one element or one layer, which together bound its solids
 * @param {THREE.Plane} plane
 * @returns {Cap[]}
 */
export function capsOf(picked, surfaces, plane) {
  // The plane's frame has z towards the side that is removed, which the caps face.
  const turn = new THREE.Quaternion().setFromUnitVectors(new THREE.Vector3(0, 0, 1), plane.normal.clone().negate());
  const frame = new THREE.Matrix4().makeRotationFromQuaternion(turn).setPosition(plane.coplanarPoint(new THREE.Vector3()));
  const toPlane = frame.clone().invert();
  const inWorld = (/** @type {import("./fill.js").Point} */ { x, y }) => new THREE.Vector3(x, y, 0).applyMatrix4(frame);

  /** @type {Map<THREE.Material, Cap>} */
  const caps = new Map();
  for (const { material } of surfaces) {
    caps.set(material, { picked, color: [...material.color, material.opacity], triangles: [], outline: [] });
  }
  const segments = surfaces.flatMap((surface) => [...segmentsOf(surface, toPlane)]);
  for (const { from, to, material } of segments) caps.get(material)?.outline.push(inWorld(from), inWorld(to));
  // A two-sided surface is open, and has no inside.
  const closed = segments.filter(({ material }) => material.side === THREE.FrontSide);
  for (const { corners, material } of trapezoids(closed)) {
    caps.get(material)?.triangles.push(...[0, 1, 2, 0, 2, 3].map((corner) => inWorld(corners[corner])));
  }
  return [...caps.values()];
}
