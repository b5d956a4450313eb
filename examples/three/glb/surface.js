// The triangles of a GLB file's meshes.

import * as THREE from "three";

/**
 * Some triangles of one instance of a mesh.
 * @typedef {object} Surface
 * @property {THREE.BufferAttribute | THREE.InterleavedBufferAttribute} positions
 * @property {ArrayLike<number>} indices
 * @property {THREE.Matrix4} matrix to world coordinates
 * @property {THREE.MeshStandardMaterial} material
 */

/**
 * The corners of each triangle of a surface, anticlockwise from outside. The vectors are reused for the next triangle.
 * @param {Surface} surface
 * @param {THREE.Matrix4} frame from world coordinates to those that are wanted
 */
export function* cornersOf({ positions, indices, matrix }, frame = new THREE.Matrix4()) {
  const transform = frame.clone().multiply(matrix);
  const order = transform.determinant() < 0 ? [0, 2, 1] : [0, 1, 2];
  const corners = order.map(() => new THREE.Vector3());
  for (let first = 0; first < indices.length; first += 3) {
    order.forEach((at, corner) => corners[corner].fromBufferAttribute(positions, indices[first + at]).applyMatrix4(transform));
    yield corners;
  }
}
