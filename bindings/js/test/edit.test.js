import assert from "node:assert/strict";
import { test } from "node:test";

import { EditError, Solid } from "voidfill";

import { assertSolid, CUT, drawn, meshesOf, near, OPENING, openWall, WALL, WHOLE, WINDOW } from "./support.js";

const model = await openWall();

test("a moved opening takes its hole and its filler along", () => {
  const editor = model.edit();
  const [before, { scene }] = [editor.scene.element(WINDOW), editor];
  const change = editor.moveOpening(OPENING, [1.5, 0, 0]);
  assert.deepEqual(change, { opening: OPENING, rebuilt: [WALL], moved: [WINDOW], removed: [] });
  assertSolid(meshesOf(scene.element(WALL)), CUT);
  assert.equal(scene.pick([1.5, -1, 1.5], [0, 1, 0]).element.stepId, WALL);
  assert.equal(scene.pick([3, -1, 1.5], [0, 1, 0]).element.stepId, WINDOW);
  assert.equal(meshesOf(scene.element(WINDOW))[0], meshesOf(before)[0]);
  near([before.bounds.min[0], scene.element(WINDOW).bounds.min[0]], [1, 2.5]);
});

test("each edit gives the host's new mesh, although indices are reused", () => {
  const editor = model.edit();
  const placement = editor.placement(OPENING);
  for (const outside of [0.25, 0.5, 0.75, 0.25]) {
    placement[12] = 3 + outside;
    editor.placeOpening(OPENING, placement);
    const hole = 1 - outside;
    const expected = { volume: 3 - 0.25 * hole, area: 27.5 - 2 * hole + 0.5 * hole };
    assertSolid(meshesOf(editor.scene.element(WALL)), expected);
  }
});

test("openings are removed and added", () => {
  const editor = model.edit();
  assert.deepEqual(editor.removeOpening(OPENING).removed, [WINDOW]);
  assert.deepEqual(drawn(editor.scene), [WALL]);
  assertSolid(meshesOf(editor.scene.element(WALL)), WHOLE);
  const { opening } = editor.addOpening(WALL, Solid.cuboid([2, -1, 1], [3, 1, 2]));
  assertSolid(meshesOf(editor.scene.element(WALL)), CUT);
  assert.equal(editor.scene.element(WALL).openings[0].stepId, opening);
});

test("a refused edit leaves the scene as it was", () => {
  const editor = model.edit();
  const { elements } = editor.scene;
  assert.throws(() => editor.moveOpening(WALL, [1, 0, 0]), { name: "EditError", message: /#20 is not an opening/ });
  assert.throws(() => editor.placeOpening(OPENING, [2, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]), EditError);
  assert.throws(() => editor.placeOpening(OPENING, [1, 0, 0, 2, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 1]), /by column/);
  assert.throws(() => editor.moveOpening(OPENING, [NaN, 0, 0]), RangeError);
  assert.throws(() => editor.addOpening(WALL, {}), TypeError);
  assert.equal(editor.scene.elements, elements);
  assert.deepEqual(editor.moveOpening(OPENING, [1, 0, 0]).rebuilt, [WALL]);
});

test("an opening is not added if its id would be rounded", async () => {
  const editor = (await openWall({ more: "#9007199254740992=IFCDIRECTION((1.,0.));" })).edit();
  assert.throws(() => editor.addOpening(WALL, Solid.cuboid([2.5, -1, 1], [3, 1, 2])), EditError);
  editor.moveOpening(OPENING, [0.1, 0, 0]);
  assertSolid(meshesOf(editor.scene.element(WALL)), CUT);
});
