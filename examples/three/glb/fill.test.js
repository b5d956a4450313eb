import assert from "node:assert/strict";
import { test } from "node:test";

import { trapezoids } from "./fill.js";

/** @param {string} material @param {number[][]} points */
function ring(material, points) {
  const corners = points.map(([x, y]) => ({ x, y }));
  return corners.map((from, at) => ({ from, to: corners[(at + 1) % corners.length], material }));
}

/** @param {number} low @param {number} high */
const square = (low, high) => [[low, low], [high, low], [high, high], [low, high]];

/** The filled area of each material. @param {import("./fill.js").Segment<string>[][]} rings */
function areas(...rings) {
  /** @type {Record<string, number>} */
  const found = {};
  for (const { corners: [a, b, c, d], material } of trapezoids(rings.flat())) {
    found[material] = (found[material] ?? 0) + ((b.x - a.x + c.x - d.x) * (d.y - a.y)) / 2;
  }
  return found;
}

test("no segments fill nothing", () => assert.deepEqual(areas(), {}));

test("a hole stays empty", () => {
  assert.deepEqual(areas(ring("brick", square(0, 4)), ring("brick", square(1, 3).reverse())), { brick: 12 });
});

test("a solid that fills a hole, or lies within another, has its own material", () => {
  const [frame, hole, pane] = [ring("oak", square(0, 4)), ring("oak", square(1, 3).reverse()), ring("glass", square(1, 3))];
  for (const rings of [[frame, hole, pane], [pane, hole, frame], [frame, pane]]) {
    assert.deepEqual(areas(...rings), { oak: 12, glass: 4 });
  }
});

test("solids whose outlines cross are filled once", () => {
  assert.deepEqual(areas(ring("steel", square(-3, 3)), ring("steel", [[4, 0], [0, 4], [-4, 0], [0, -4]])), { steel: 40 });
});
