// Shows an IFC file through the loader of `voidfill/three`.

import * as THREE from "three";
import { IfcLoader } from "voidfill/three";

import { capsOf } from "./caps.js";
import { trackOf } from "./track.js";

/** @import { Element, Instance, Vector } from "voidfill" */
/** @import { Model } from "../types.js" */

/** @param {Element} element @param {Instance} instance */
function toPicked({ stepId }, { layer, material }) {
  return { stepId, layer: layer === null ? undefined : { index: layer, material: material.name } };
}

/** The type and the materials of an element, as if they were property sets.
 * @param {Element} element @returns {[string, Record<string, unknown>][]} */
function definitionOf({ properties }) {
  const { type, materials = [] } = properties ?? {};
  const rows = materials.map(({ name, thickness }, at) => [
    `${at + 1}. ${name ?? "–"}`,
    thickness === null ? "" : `${+(1000 * thickness).toFixed(1)} mm`,
  ]);
  return Object.entries({ Type: type ? { [type.ifcClass]: type.name } : {}, Materials: Object.fromEntries(rows) });
}

/** @implements {Model} */
export class IfcModel {
  /** How far each opening has been moved, along the axes of its host. @type {Map<number, THREE.Vector3>} */
  moves = new Map();

  /** Starts to convert a file. Its elements arrive in `root`. @param {Blob} file @param {boolean} layers */
  constructor(file, layers) {
    this.root = new IfcLoader().setOptions({ layers, edges: true, properties: true }).parse(file);
    // Black lines would darken a detailed building that is seen from afar.
    Object.assign(this.root.edgeMaterial, { transparent: true, opacity: 0.45, depthWrite: false });
  }

  bounds() {
    const [box, corner] = [new THREE.Box3(), new THREE.Vector3()];
    for (const { bounds } of this.root.elements.values()) {
      if (bounds) box.expandByPoint(corner.fromArray(bounds.min)).expandByPoint(corner.fromArray(bounds.max));
    }
    return box.applyMatrix4(this.root.fromIfc);
  }

  /** @param {THREE.Raycaster} raycaster @param {THREE.Plane[]} planes */
  pick(raycaster, planes) {
    const hit = raycaster.intersectObject(this.root).find(({ point }) => planes.every((plane) => plane.distanceToPoint(point) >= 0));
    const [element, instance] = [this.root.elementAt(hit), this.root.instanceAt(hit)];
    return hit && element && instance && { picked: toPicked(element, instance), distance: hit.distance };
  }

  /** @param {number} stepId */
  describe(stepId) {
    const element = this.root.elements.get(stepId);
    if (!element) return undefined;
    const all = [...this.root.elements.values()];
    const fills = (/** @type {Element} */ { filling }, /** @type {Element} */ { openings }) =>
      openings.some((opening) => opening.stepId === filling?.opening.stepId);
    return {
      element,
      parent: element.parent === null ? undefined : this.root.elements.get(element.parent),
      hosts: all.filter((host) => fills(element, host)),
      fillers: all.filter((filler) => fills(filler, element)),
      sets: [...definitionOf(element), ...Object.entries(element.properties?.values ?? {})],
    };
  }

  /** @param {number[]} stepIds */
  trianglesOf(stepIds) {
    return this.root.geometryOf(stepIds);
  }

  /** @param {THREE.Plane} plane */
  caps(plane) {
    return capsOf(this.root, plane, toPicked);
  }

  /** @param {boolean} visible */
  showEdges(visible) {
    this.root.edgeMaterial.visible = visible;
  }

  /** How an element can be moved along its host, if it fills an opening. @param {number} stepId */
  trackOf(stepId) {
    const filler = this.root.elements.get(stepId);
    const host = filler?.filling?.host && this.root.elements.get(filler.filling.host.stepId);
    if (!filler?.filling || !host) return undefined;
    const hostFrame = new THREE.Matrix4().fromArray(host.transform).premultiply(this.root.fromIfc);
    const hosts = this.describe(stepId)?.hosts.map((one) => one.stepId) ?? [];
    const track = trackOf(this.trianglesOf([stepId]), this.trianglesOf(hosts), hostFrame);
    return track && { ...track, opening: filler.filling.opening.stepId };
  }

  /** Moves an opening along the axes of its host. @param {number} opening @param {THREE.Vector3} by */
  async move(opening, by) {
    await this.root.moveOpening(opening, /** @type {Vector} */ (by.toArray()));
    this.moves.set(opening, by.clone().add(this.moves.get(opening) ?? new THREE.Vector3()));
  }

  dispose() {
    this.root.dispose();
  }
}
