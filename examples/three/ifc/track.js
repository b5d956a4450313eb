// Finds the straight line along which a door or a window can be dragged in its host.

import * as THREE from "three";

/**
 * @typedef {object} Track
 * @property {THREE.Vector3} direction a unit vector in the scene
 * @property {THREE.Vector3} inHost the same along the axes of the host
 * @property {[number, number]} reach the distances along it, back and forth, within which the filler stays in the host
 */

/** A face whose normal is within this sine of vertical lies in a floor or a flat roof. */
const LEVEL = 0.1;

/** The normal of the largest triangle, which lies in a pane or a leaf. @param {THREE.BufferGeometry} triangles */
function facing(triangles) {
  const [positions, triangle, largest] = [triangles.getAttribute("position"), new THREE.Triangle(), new THREE.Triangle()];
  for (let first = 0; first < positions.count; first += 3) {
    triangle.setFromAttributeAndIndices(positions, first, first + 1, first + 2);
    if (triangle.getArea() > largest.getArea()) largest.copy(triangle);
  }
  return largest.getNormal(new THREE.Vector3());
}

/** The least and the greatest coordinate along a direction. @param {THREE.BufferGeometry} triangles @param {THREE.Vector3} direction */
function spanOf(triangles, direction) {
  const [positions, point] = [triangles.getAttribute("position"), new THREE.Vector3()];
  let [low, high] = [Infinity, -Infinity];
  for (let vertex = 0; vertex < positions.count; vertex++) {
    const along = point.fromBufferAttribute(positions, vertex).dot(direction);
    [low, high] = [Math.min(low, along), Math.max(high, along)];
  }
  return [low, high];
}

/**
 * The track is level, and in the filler's plane, since not every file runs a wall along its x axis. There is none if the
 * filler or the host has no triangles.
 * @param {THREE.BufferGeometry} filler
 * @param {THREE.BufferGeometry} host
 * @param {THREE.Matrix4} hostFrame from the host's coordinates to the scene's
 * @returns {Track | undefined}
 */
export function trackOf(filler, host, hostFrame) {
  if ([filler, host].some((triangles) => triangles.getAttribute("position").count === 0)) return undefined;
  const direction = new THREE.Vector3(0, 1, 0).cross(facing(filler));
  if (direction.length() < LEVEL) direction.setFromMatrixColumn(hostFrame, 0);
  direction.normalize();
  const [[fillerLow, fillerHigh], [hostLow, hostHigh]] = [spanOf(filler, direction), spanOf(host, direction)];
  return {
    direction,
    inHost: direction.clone().transformDirection(hostFrame.clone().invert()),
    reach: [Math.min(0, hostLow - fillerLow), Math.max(0, hostHigh - fillerHigh)],
  };
}
