// Loads a GLB that voidfill wrote, in any mode, and tells which element each triangle belongs to.

import * as THREE from "three";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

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
  if (!table) return (parser.json.nodes ?? []).flatMap((/** @type {{extras?: Element}} */ node) => node.extras ?? []);
  const row = (/** @type {number} */ at) => Object.entries(table).map(([key, column]) => [key, column[at]]);
  return table.stepId.map((_, at) => Object.fromEntries(row(at)));
}

export class Model {
  /** @param {string} url */
  static async load(url) {
    const model = new Model(await new GLTFLoader().setMeshoptDecoder(MeshoptDecoder).loadAsync(url));
    await model.#readInstanceFeatures();
    return model;
  }

  #gltf;
  /** By feature id. @type {Element[]} */
  #elements;
  /** @type {Map<THREE.Object3D, THREE.BufferAttribute>} */
  #instanceFeatures = new Map();
  /** @type {THREE.Mesh[]} */
  #meshes = [];

  /** @param {GLTF} gltf */
  constructor(gltf) {
    this.#gltf = gltf;
    this.#elements = elementsOf(gltf);
    this.root = gltf.scene;
    this.root.updateMatrixWorld();
    this.root.traverse((object) => object instanceof THREE.Mesh && this.#meshes.push(object));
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
   * The element that one vertex of one instance of a mesh belongs to.
   * @param {THREE.Mesh} mesh
   * @param {number} instance
   * @param {number} vertex
   * @returns {Element | undefined}
   */
  #elementOf(mesh, instance, vertex) {
    const feature =
      this.#instanceFeatures.get(mesh)?.getX(instance) ?? mesh.geometry.getAttribute("_feature_id_0")?.getX(vertex);
    if (feature !== undefined) return this.#elements[feature];
    /** @type {THREE.Object3D | null} */
    let object = mesh;
    while (object && object.userData.stepId === undefined) object = object.parent;
    return /** @type {Element | undefined} */ (object?.userData);
  }

  /** The first element that a ray meets. @param {THREE.Raycaster} ray */
  pick(ray) {
    const [hit] = ray.intersectObjects(this.#meshes, false);
    return hit?.face ? this.#elementOf(/** @type {THREE.Mesh} */ (hit.object), hit.instanceId ?? 0, hit.face.a) : undefined;
  }

  /** The elements that an element's opening voids. @param {Element} filler */
  hostsOf({ fillsOpening, host }) {
    return this.#elements.filter((other) => other.globalId === host || other.openings?.includes(fillsOpening ?? ""));
  }

  /** The elements in an element's openings. @param {Element} host */
  fillersOf({ openings }) {
    return this.#elements.filter((other) => openings?.includes(other.fillsOpening ?? ""));
  }

  /** The triangles of some elements, in world coordinates. @param {Element[]} elements */
  trianglesOf(elements) {
    const wanted = new Set(elements.map((element) => element.stepId));
    const [points, matrix] = [/** @type {THREE.Vector3[]} */ ([]), new THREE.Matrix4()];
    for (const mesh of this.#meshes) {
      const [positions, indices] = [mesh.geometry.getAttribute("position"), mesh.geometry.index?.array ?? []];
      for (let instance = 0; instance < (mesh instanceof THREE.InstancedMesh ? mesh.count : 1); instance++) {
        if (mesh instanceof THREE.InstancedMesh) mesh.getMatrixAt(instance, matrix);
        else matrix.identity();
        matrix.premultiply(mesh.matrixWorld);
        for (const vertex of indices) {
          if (!wanted.has(this.#elementOf(mesh, instance, vertex)?.stepId ?? NaN)) continue;
          points.push(new THREE.Vector3().fromBufferAttribute(positions, vertex).applyMatrix4(matrix));
        }
      }
    }
    return new THREE.BufferGeometry().setFromPoints(points);
  }
}
