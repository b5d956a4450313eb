// What the page needs of a model, whether it comes from an IFC file or from a GLB file.

import type * as THREE from "three";

export interface Identity {
  stepId: number;
  globalId: string;
  ifcClass: string;
  name: string | null;
}

/** An element, or the material layer of it at which it was picked. */
export interface Picked {
  stepId: number;
  layer?: { index: number; material: string };
}

export interface Hit {
  picked: Picked;
  distance: number;
}

export interface Description {
  element: Identity;
  /** What is above it in the spatial tree. */
  parent?: Identity;
  /** The elements that its opening voids. */
  hosts: Identity[];
  /** The elements in its openings. */
  fillers: Identity[];
  /** Values by the names of their set and their property. */
  sets: [name: string, properties: Record<string, unknown>][];
}

/** Where a plane cuts one solid, or several of one material, in the scene's coordinates. */
export interface Cap {
  picked: Picked;
  /** Linear red, green and blue, and opacity. */
  color: readonly number[];
  /** Three corners for each triangle. */
  triangles: THREE.Vector3[];
  /** Two ends for each segment of the outline. */
  outline: THREE.Vector3[];
}

export interface Model {
  root: THREE.Object3D;
  bounds(): THREE.Box3;
  /** What a ray first meets in front of some clipping planes. */
  pick(raycaster: THREE.Raycaster, planes: THREE.Plane[]): Hit | undefined;
  describe(stepId: number): Description | undefined;
  trianglesOf(stepIds: number[]): THREE.BufferGeometry;
  /** The caps face the side that is behind the plane, which clipping removes. */
  caps(plane: THREE.Plane): Cap[] | Promise<Cap[]>;
  showEdges(visible: boolean): void;
  dispose(): void;
}
