// Loads a GLB that voidfill wrote, in any mode, and tells which element and layer each triangle belongs to.

import * as THREE from "three";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

import { capsOf } from "./caps.js";
import { instancedEdges } from "./instanced-edges.js";
import { cornersOf } from "./surface.js";

/** @import { Hit, Model, Picked } from "../types.js" */
/** @import { Surface } from "./surface.js" */

/**
 * The `extras` of an element's node.
 * @typedef {object} Element
 * @property {number} stepId
 * @property {string} globalId
 * @property {string} ifcClass
 * @property {string} name
 * @property {string[]} [openings]
 * @property {string} [fillsOpening]
 * @property {string} [host]
 * @property {Record<string, Record<string, unknown>>} [properties]
 */

/**
 * One material layer of an element, or the whole of an element that is not sliced.
 * @typedef {{picked: Picked, surfaces: Surface[], box: THREE.Box3}} Part
 */

/** @typedef {import("three/addons/loaders/GLTFLoader.js").GLTF} GLTF */

/**
 * The elements come first among the nodes. A merged file has a table of them instead.
 * @param {GLTF} gltf
 * @returns {Element[]}
 */
function elementsOf({ parser, scene }) {
  /** @type {Record<string, unknown[]> | undefined} */
  const table = scene.userData.elements;
  /** @type {{extras?: Element}[]} */
  const nodes = parser.json.nodes ?? [];
  if (!table) return nodes.flatMap(({ extras }) => (extras?.stepId === undefined ? [] : extras));
  const row = (/** @type {number} */ at) => Object.entries(table).map(([key, column]) => [key, column[at]]);
  return table.stepId.map((_, at) => Object.fromEntries(row(at)));
}

/**
 * The `extras` of the nearest node, from an object up, that has a member.
 * @param {THREE.Object3D | null} object
 * @param {string} member
 */
function extrasWith(object, member) {
  while (object && object.userData[member] === undefined) object = object.parent;
  return object?.userData;
}

/** @implements {Model} */
export class GlbModel {
  /** @param {Blob} file */
  static async load(file) {
    const loader = new GLTFLoader().setMeshoptDecoder(MeshoptDecoder).register(instancedEdges);
    const model = new GlbModel(await loader.parseAsync(await file.arrayBuffer(), ""));
    await model.#readInstanceFeatures();
    model.#gatherParts();
    return model;
  }

  /** @type {Part[]} */
  parts = [];
  /** @type {THREE.Mesh<THREE.BufferGeometry, THREE.MeshStandardMaterial>[]} */
  meshes = [];
  /** @type {THREE.LineSegments<THREE.BufferGeometry, THREE.Material>[]} */
  edges = [];

  #gltf;
  /** By feature id. @type {Element[]} */
  #elements;
  /** @type {Map<THREE.Object3D, THREE.BufferAttribute>} */
  #instanceFeatures = new Map();

  /** @param {GLTF} gltf */
  constructor(gltf) {
    this.#gltf = gltf;
    this.#elements = elementsOf(gltf);
    this.root = gltf.scene;
    this.root.updateMatrixWorld();
    this.root.traverse((object) => {
      if (object instanceof THREE.Mesh) this.meshes.push(object);
      if (object instanceof THREE.LineSegments) this.edges.push(object);
    });
    // Faces are pushed back, so that the lines on them are not half hidden.
    for (const { material } of this.meshes) {
      Object.assign(material, { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 });
    }
  }

  // The loader hangs instance attributes on geometry, which several nodes may share, so they are read from the nodes.
  async #readInstanceFeatures() {
    const { parser } = this.#gltf;
    for (const [index, node] of (parser.json.nodes ?? []).entries()) {
      const accessor = node.extensions?.EXT_mesh_gpu_instancing?.attributes._FEATURE_ID_0;
      if (accessor === undefined) continue;
      const features = await parser.getDependency("accessor", accessor);
      /** @type {THREE.Object3D} */
      const object = await parser.getDependency("node", index);
      object.traverse((mesh) => this.#instanceFeatures.set(mesh, features));
    }
  }

  /**
   * The indices of each element's triangles in one instance of a mesh.
   * @param {THREE.Mesh} mesh
   * @param {number} instance
   * @returns {[Element, ArrayLike<number>][]}
   */
  #elementsIn(mesh, instance) {
    const indices = mesh.geometry.index?.array ?? [];
    const feature = this.#instanceFeatures.get(mesh)?.getX(instance);
    if (feature !== undefined) return [[this.#elements[feature], indices]];
    const features = mesh.geometry.getAttribute("_feature_id_0");
    if (!features) return [[/** @type {Element} */ (extrasWith(mesh, "stepId")), indices]];
    /** @type {Map<Element, number[]>} */
    const found = new Map();
    for (const vertex of indices) {
      const element = this.#elements[features.getX(vertex)];
      if (!found.has(element)) found.set(element, []);
      found.get(element)?.push(vertex);
    }
    return [...found];
  }

  #gatherParts() {
    /** @type {Map<string, Part>} */
    const parts = new Map();
    // An air gap is fully clear: it is neither picked nor capped.
    for (const mesh of this.meshes.filter(({ material }) => material.opacity > 0)) {
      const index = extrasWith(mesh, "layer")?.layer;
      const layer = index === undefined ? undefined : { index, material: mesh.material.name };
      for (let instance = 0; instance < (mesh instanceof THREE.InstancedMesh ? mesh.count : 1); instance++) {
        const matrix = new THREE.Matrix4();
        if (mesh instanceof THREE.InstancedMesh) mesh.getMatrixAt(instance, matrix);
        matrix.premultiply(mesh.matrixWorld);
        for (const [element, indices] of this.#elementsIn(mesh, instance)) {
          const key = `${element.stepId} ${index}`;
          /** @type {Part} */
          const part = parts.get(key) ?? { picked: { stepId: element.stepId, layer }, surfaces: [], box: new THREE.Box3() };
          const surface = { positions: mesh.geometry.getAttribute("position"), indices, matrix, material: mesh.material };
          part.surfaces.push(surface);
          for (const corners of cornersOf(surface)) corners.forEach((corner) => part.box.expandByPoint(corner));
          parts.set(key, part);
        }
      }
    }
    this.parts = [...parts.values()];
  }

  bounds() {
    return this.parts.reduce((all, { box }) => all.union(box), new THREE.Box3());
  }

  /** @param {THREE.Raycaster} raycaster @param {THREE.Plane[]} planes */
  pick({ ray }, planes) {
    /** @type {Hit | undefined} */
    let nearest;
    const point = new THREE.Vector3();
    for (const part of this.parts.filter(({ box }) => ray.intersectsBox(box))) {
      for (const surface of part.surfaces) {
        for (const [a, b, c] of cornersOf(surface)) {
          if (!ray.intersectTriangle(a, b, c, surface.material.side === THREE.FrontSide, point)) continue;
          if (planes.some((plane) => plane.distanceToPoint(point) < 0)) continue;
          const distance = point.distanceTo(ray.origin);
          if (distance < (nearest?.distance ?? Infinity)) nearest = { picked: part.picked, distance };
        }
      }
    }
    return nearest;
  }

  /** @param {number} stepId */
  describe(stepId) {
    const element = this.#elements.find((one) => one.stepId === stepId);
    if (!element) return undefined;
    const { openings, fillsOpening, host, properties } = element;
    const hosts = this.#elements.filter((other) => other.globalId === host || other.openings?.includes(fillsOpening ?? ""));
    const fillers = this.#elements.filter((other) => openings?.includes(other.fillsOpening ?? ""));
    return { element, hosts, fillers, sets: Object.entries(properties ?? {}) };
  }

  /** @param {number[]} stepIds */
  trianglesOf(stepIds) {
    const points = [];
    for (const { surfaces } of this.parts.filter(({ picked }) => stepIds.includes(picked.stepId))) {
      for (const surface of surfaces) for (const corners of cornersOf(surface)) points.push(...corners.map((one) => one.clone()));
    }
    return new THREE.BufferGeometry().setFromPoints(points);
  }

  /** @param {THREE.Plane} plane */
  caps(plane) {
    const cut = this.parts.filter(({ box }) => box.intersectsPlane(plane));
    return cut.flatMap(({ picked, surfaces }) => capsOf(picked, surfaces, plane));
  }

  /** @param {boolean} visible */
  showEdges(visible) {
    for (const lines of this.edges) lines.visible = visible;
  }

  dispose() {
    for (const object of [...this.meshes, ...this.edges]) {
      for (const resource of [object, object.geometry, object.material]) resource.dispose();
    }
  }
}
