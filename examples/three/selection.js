// The selected element: its description, and highlights on it and on its hosts or fillers.

import * as THREE from "three";

import { describe, tell } from "./panel.js";
import { requestDraw, scene } from "./stage.js";

/** @import { Model, Picked } from "./types.js" */

/** Draws over the triangles that it is given. @param {number} color */
function overlay(color) {
  const look = { color, transparent: true, opacity: 0.65, depthWrite: false };
  const nearer = { polygonOffset: true, polygonOffsetFactor: 0.5, polygonOffsetUnits: -4 };
  const mesh = new THREE.Mesh(new THREE.BufferGeometry(), new THREE.MeshBasicMaterial({ ...look, ...nearer }));
  mesh.renderOrder = 1;
  scene.add(mesh);
  return mesh;
}

export const highlights = { picked: overlay(0xff7a00), related: overlay(0x0a84ff) };

/** @type {Picked | undefined} */
export let selected;

/** Selects an element of a model as it now is, or nothing. @param {Model} [model] @param {Picked} [picked] */
export function select(model, picked) {
  const description = picked && model?.describe(picked.stepId);
  selected = description && picked;
  const related = description ? [...description.hosts, ...description.fillers] : [];
  /** @param {THREE.Mesh} mesh @param {{stepId: number}[]} elements */
  const light = (mesh, elements) => {
    mesh.geometry.dispose();
    mesh.geometry = model?.trianglesOf(elements.map(({ stepId }) => stepId)) ?? new THREE.BufferGeometry();
  };
  light(highlights.picked, selected ? [selected] : []);
  light(highlights.related, related);
  requestDraw();
  if (description) describe(description, picked);
  else tell("Click an element", "Drag to orbit, scroll to zoom");
}
