// Drags a door or a window along its host.

import * as THREE from "three";

import { coalesced } from "./jobs.js";
import { canvas, rayAt } from "./stage.js";

/** A drag moves in steps of this many metres. */
const STEP = 0.01;

/**
 * Follows the pointer until it is released. Escape puts the filler back.
 * @param {PointerEvent} press
 * @param {THREE.Vector3} grip the point of the filler that was pressed
 * @param {import("./ifc/track.js").Track} track
 * @param {(by: THREE.Vector3) => Promise<void>} move moves the opening along the axes of its host
 */
export function drag(press, grip, { direction, inHost, reach }, move) {
  const [start, end] = reach.map((distance) => grip.clone().addScaledVector(direction, distance));
  let [wanted, reached] = [0, 0];
  const follow = coalesced("The opening could not be moved", async () => {
    const distance = wanted;
    if (distance !== reached) await move(inHost.clone().multiplyScalar(distance - reached));
    reached = distance;
  });

  const listening = new AbortController();
  const { signal } = listening;
  canvas.setPointerCapture(press.pointerId);
  canvas.addEventListener("pointermove", (event) => {
    if (start.equals(end)) return;
    const nearest = new THREE.Vector3();
    rayAt(event).ray.distanceSqToSegment(start, end, undefined, nearest);
    wanted = THREE.MathUtils.clamp(STEP * Math.round(nearest.sub(grip).dot(direction) / STEP), ...reach);
    follow();
  }, { signal });
  addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    listening.abort();
    wanted = 0;
    follow();
  }, { signal });
  for (const type of ["pointerup", "pointercancel"]) canvas.addEventListener(type, () => listening.abort(), { signal });
}
