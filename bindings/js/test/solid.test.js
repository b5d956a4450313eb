import assert from "node:assert/strict";
import { test } from "node:test";

import { init, Solid } from "voidfill";

import { assertSolid, CUT, near } from "./support.js";

await init();
const wall = Solid.cuboid([0, 0, 0], [4, 0.25, 3]);
const window = Solid.cuboid([1, 0, 1], [2, 0.25, 2]);

test("a flush cutter leaves no skin, and the operands stay usable", () => {
  assertSolid([wall.subtract(window).mesh()], CUT);
  assertSolid([wall.intersect(window).mesh()], { volume: 0.25, area: 3 });
  near([wall.subtract([window, window]).volume, wall.volume], [2.75, 3]);
});

test("solids unite after a transform", () => {
  const united = wall.unite(wall.transformed([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 2, 0, 0, 1]));
  assertSolid([united.mesh()], { volume: 4.5, area: 40.5 });
  assert.deepEqual(united.bounds, { min: [0, 0, 0], max: [6, 0.25, 3] });
  assert.equal(united.mesh({ edges: true }).edges.length, 2 * 12);
  near(united.mesh({ origin: [6, 0, 0] }).bounds.min, [-6, 0, 0]);
});

test("the tolerance decides what is flush", () => {
  const short = Solid.cuboid([1, 0, 1], [2, 0.249, 2]);
  near([wall.subtract(short).area, wall.subtract(short, { tolerance: 0.002 }).area], [28.496, 26.5]);
});

test("an empty result is not an error", () => {
  const nothing = window.subtract(wall);
  assert.deepEqual([nothing.isEmpty, nothing.volume, nothing.bounds, nothing.mesh()], [true, 0, null, null]);
});

test("solids are made of triangles or polygons", () => {
  const { positions, indices } = wall.subtract(window).toTriangles();
  assertSolid([Solid.fromTriangles(positions, indices).mesh()], CUT);
  const corners = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 0, 0, 3];
  const sides = [0, 1, 2, 3].map((corner) => [corner, (corner + 1) % 4, 4]);
  near(Solid.fromPolygons(corners, [[3, 2, 1, 0], ...sides]).volume, 1);
});

test("bad faces and arguments are refused", () => {
  const { positions, indices } = wall.toTriangles();
  assert.throws(() => Solid.fromTriangles(positions, indices.slice(3)), { name: "SolidError", message: /gap/ });
  assert.throws(() => Solid.fromTriangles(positions, [0, 1, 99]), { name: "SolidError", message: /position 99/ });
  assert.throws(() => Solid.fromTriangles(positions, [0, 1, -1]), RangeError);
  assert.throws(() => Solid.fromTriangles([0, 0], []), RangeError);
  assert.throws(() => wall.subtract([window, 1]), { name: "TypeError", message: /others\[1\] must be a Solid/ });
  assert.throws(() => wall.unite(window, window), { name: "TypeError", message: /plain object, not .* Solid/ });
  assert.throws(() => wall.subtract(window, { tolerance: 0 }), RangeError);
  const freed = wall.unite([]);
  freed.free();
  assert.throws(() => wall.subtract(freed), /the solid has been freed/);
  near(wall.subtract(window).volume, 2.75);
});
