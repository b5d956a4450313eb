// Fills the cut through closed solids by a sweep that splits it into trapezoids.
//
// Input: directed segments in a plane, in any order. They need not share ends exactly, so welding and quantization do not
// matter. Output: the region of positive winding number. Cost: for each distinct y, a sort of the segments that span it.

/**
 * A segment with the solid on its left, and what that solid is made of.
 * @template T
 * @typedef {{from: Point, to: Point, material: T}} Segment
 */

/** @typedef {{x: number, y: number}} Point */

/** Segments whose order is wrong by less than this share of their band's height do not count as crossing. */
const CROSSING = 1e-3;

/** @param {Segment<unknown>} segment @param {number} y */
const xAt = ({ from, to }, y) => from.x + ((to.x - from.x) * (y - from.y)) / (to.y - from.y);

/**
 * Sorts the segments that span a band from left to right, and returns the height up to which that order holds. It is
 * below `top` where two solids overlap.
 * @param {Segment<unknown>[]} active @param {number} bottom @param {number} top
 */
function sortBand(active, bottom, top) {
  for (;;) {
    const middle = (bottom + top) / 2;
    active.sort((a, b) => xAt(a, middle) - xAt(b, middle));
    let lowest = top;
    for (let at = 1; at < active.length; at++) {
      const [below, above] = [bottom, top].map((y) => xAt(active[at], y) - xAt(active[at - 1], y));
      if (below * above >= 0 || Math.min(Math.abs(below), Math.abs(above)) < CROSSING * (top - bottom)) continue;
      const crossing = bottom + ((top - bottom) * below) / (below - above);
      if (crossing > bottom) lowest = Math.min(lowest, crossing);
    }
    if (lowest === top) return top;
    top = lowest;
  }
}

/**
 * Each trapezoid has its corners anticlockwise. Where solids overlap, it has the material of the last one entered.
 * @template T
 * @param {Segment<T>[]} segments
 * @returns {Generator<{corners: Point[], material: T}>}
 */
export function* trapezoids(segments) {
  const low = (/** @type {Segment<T>} */ { from, to }) => Math.min(from.y, to.y);
  const waiting = segments.filter(({ from, to }) => from.y !== to.y).sort((a, b) => low(b) - low(a));
  const heights = [...new Set(waiting.flatMap(({ from, to }) => [from.y, to.y]))].sort((a, b) => a - b);
  /** @type {Segment<T>[]} */
  let active = [];
  for (let [bottom, next] = [heights[0], 1]; next < heights.length; ) {
    active = active.filter(({ from, to }) => Math.max(from.y, to.y) > bottom);
    while (waiting.length > 0 && low(waiting[waiting.length - 1]) <= bottom) active.push(...waiting.splice(-1));
    const top = sortBand(active, bottom, heights[next]);

    /** @type {T[]} */
    const entered = [];
    let winding = 0;
    for (const [at, left] of active.slice(0, -1).entries()) {
      const enters = left.to.y < left.from.y;
      if (enters) entered.push(left.material);
      else entered.splice(entered.lastIndexOf(left.material), 1);
      winding += enters ? 1 : -1;
      if (winding <= 0) continue;
      const on = (/** @type {number} */ side, /** @type {number} */ y) => ({ x: xAt(active[at + side], y), y });
      yield { corners: [on(0, bottom), on(1, bottom), on(1, top), on(0, top)], material: entered[entered.length - 1] };
    }
    if (top === heights[next]) next++;
    bottom = top;
  }
}
