// Chooses the origin of a stream, which has to be known before the whole model is.

import type { Bounds, Vector } from "../data.js";

/** How many elements decide the origin. Fewer than half of them may be strays, such as a marker at (0, 0, 0). */
export const ORIGIN_SAMPLES = 15;

/** Within this many metres of (0, 0, 0), a 32-bit float resolves 0.1 mm, and a model keeps its coordinates. */
const NEAR_ORIGIN = 1000;

/** The median of the centres of some boxes, in whole metres, or zero if that is near. */
export function originAmid(boxes: readonly Bounds[]): Vector {
  const median = (axis: 0 | 1 | 2) => {
    const centres = Float64Array.from(boxes, ({ min, max }) => (min[axis] + max[axis]) / 2).sort();
    return Math.round(centres[centres.length >> 1] ?? 0);
  };
  const point: Vector = [median(0), median(1), median(2)];
  return Math.hypot(...point) <= NEAR_ORIGIN ? [0, 0, 0] : point;
}
