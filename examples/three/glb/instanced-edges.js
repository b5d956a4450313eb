// GLTFLoader ignores EXT_mesh_gpu_instancing on a mesh that has lines, and draws that mesh once, in the wrong place.
// This plugin, `loader.register(instancedEdges)`, gives it the triangles alone, and repeats the lines itself.

import * as THREE from "three";

const LINES = 1;

/** A copy of some lines for each instance, in one object. @param {THREE.LineSegments} lines @param {THREE.InstancedMesh} mesh */
function repeated({ geometry, material }, mesh) {
  const [positions, indices] = [geometry.getAttribute("position"), geometry.index?.array ?? []];
  const [points, point, matrix] = [new Float32Array(3 * indices.length * mesh.count), new THREE.Vector3(), new THREE.Matrix4()];
  for (let instance = 0, offset = 0; instance < mesh.count; instance++) {
    mesh.getMatrixAt(instance, matrix);
    for (const vertex of indices) point.fromBufferAttribute(positions, vertex).applyMatrix4(matrix).toArray(points, 3 * offset++);
  }
  return new THREE.LineSegments(new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(points, 3)), material);
}

/** @param {import("three/addons/loaders/GLTFLoader.js").GLTFParser} parser */
export function instancedEdges(parser) {
  const { nodes = [], meshes } = parser.json;
  /** The index of the mesh that has a node's lines, by the index of the node. @type {Map<number, number>} */
  const linesOf = new Map();
  for (const [index, node] of nodes.entries()) {
    if (!node.extensions?.EXT_mesh_gpu_instancing) continue;
    /** @type {{mode?: number}[]} */
    const primitives = meshes[node.mesh].primitives;
    const lines = primitives.filter(({ mode }) => mode === LINES);
    if (lines.length === 0) continue;
    node.mesh = meshes.push({ primitives: primitives.filter(({ mode }) => mode !== LINES) }) - 1;
    linesOf.set(index, meshes.push({ primitives: lines }) - 1);
  }

  async function afterRoot() {
    for (const [index, lines] of linesOf) {
      const [node, source] = [await parser.getDependency("node", index), await parser.getDependency("mesh", lines)];
      const mesh = node.getObjectByProperty("isInstancedMesh", true);
      for (const one of source.getObjectsByProperty("isLineSegments", true)) node.add(repeated(one, mesh));
    }
  }
  return { name: "instanced_edges", afterRoot };
}
