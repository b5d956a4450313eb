// A plane that clips a model, and caps that close each solid where the plane cuts it.

import * as THREE from "three";

/** @import { Cap, Hit, Model, Picked } from "./types.js" */

/** The direction of the side that a section removes, in the scene's axes, for each choice in the page.
 * @type {Record<string, number[] | undefined>} */
const SIDES = { top: [0, 1, 0], south: [0, 0, 1], north: [0, 0, -1], east: [1, 0, 0], west: [-1, 0, 0] };

/**
 * The plane that removes one side of a box, if `side` names one and the box is not empty.
 * @param {THREE.Box3} box
 * @param {string} side
 * @param {number} depth the share of the box that is removed
 */
export function planeThrough(box, side, depth) {
  const outward = SIDES[side];
  if (!outward || box.isEmpty()) return undefined;
  const normal = new THREE.Vector3().fromArray(outward).negate();
  const ends = [box.min.dot(normal), box.max.dot(normal)];
  return new THREE.Plane(normal, -THREE.MathUtils.lerp(Math.min(...ends), Math.max(...ends), depth));
}

export class Section {
  caps = new THREE.Mesh(new THREE.BufferGeometry(), new THREE.MeshBasicMaterial({ vertexColors: true, transparent: true }));
  outlines = new THREE.LineSegments(new THREE.BufferGeometry(), new THREE.LineBasicMaterial({ color: 0x000000 }));

  /** The plane, or none while the section is off. Each clipped material has this list. @type {THREE.Plane[]} */
  #planes = [];
  /** What each triangle of the caps closes. @type {Picked[]} */
  #capped = [];

  constructor() {
    // Caps are drawn before glass, which may be in front of them, and are pushed back from their outlines.
    this.caps.renderOrder = -1;
    Object.assign(this.caps.material, { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 });
  }

  /** Makes the plane clip an object and its descendants. @param {THREE.Object3D} root */
  clip(root) {
    root.traverse((object) => {
      if (object instanceof THREE.Mesh || object instanceof THREE.Line) object.material.clippingPlanes = this.#planes;
    });
  }

  /** Removes what is behind a plane, or with none shows the whole model. @param {THREE.Plane} [plane] @param {Cap[]} caps */
  show(plane, caps = []) {
    this.#planes.splice(0, 1, ...(plane ? [plane] : []));
    this.#capped = caps.flatMap(({ picked, triangles }) => Array(triangles.length / 3).fill(picked));
    const colors = caps.flatMap(({ color, triangles }) => triangles.flatMap(() => color));
    for (const { geometry } of [this.caps, this.outlines]) geometry.dispose();
    this.outlines.geometry = new THREE.BufferGeometry().setFromPoints(caps.flatMap(({ outline }) => outline));
    this.caps.geometry = new THREE.BufferGeometry()
      .setFromPoints(caps.flatMap(({ triangles }) => triangles))
      .setAttribute("color", new THREE.Float32BufferAttribute(colors, 4));
  }

  /** What a ray first meets, at a cap or in what the plane has left.
   * @param {Model} model @param {THREE.Raycaster} raycaster @returns {Hit | undefined} */
  pick(model, raycaster) {
    const [cap] = raycaster.intersectObject(this.caps);
    const hit = model.pick(raycaster, this.#planes);
    if (!cap || cap.distance > (hit?.distance ?? Infinity)) return hit;
    return { picked: this.#capped[cap.faceIndex ?? 0], distance: cap.distance };
  }
}
