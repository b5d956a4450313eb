import assert from "node:assert/strict";
import { test } from "node:test";

import { open } from "voidfill";

import { assertSolid, CUT, meshesOf, near, openWall, stepIds, WALL, wallText } from "./support.js";

const model = await openWall();

function documentOf(glb) {
  const file = Buffer.from(glb);
  assert.deepEqual([file.toString("latin1", 0, 4), file.readUInt32LE(8)], ["glTF", file.length]);
  return JSON.parse(file.toString("utf8", 20, 20 + file.readUInt32LE(12)));
}

test("glTF has the cut wall, in either container", () => {
  const scene = model.scene();
  for (const { nodes, meshes, accessors } of [documentOf(scene.toGlb()), JSON.parse(scene.toGltf())]) {
    const wall = nodes.find(({ extras }) => extras?.stepId === WALL);
    assert.equal(wall.name, "wall");
    assert.equal(accessors[meshes[wall.mesh].primitives[0].indices].count, 3 * 32);
  }
});

test("glTF options reach the writer", () => {
  const { nodes, extensionsRequired } = documentOf(model.scene().toGlb({ names: "name", compress: true }));
  assert.ok(nodes.some(({ name }) => name === "South wall"));
  assert.ok(extensionsRequired.includes("EXT_meshopt_compression"));
});

test("plans are SVG", () => {
  const { svg, heights, diagnostics } = model.scene().plans({ sectionHeight: 1.5 });
  assert.match(svg, /<svg[^]*Ground floor[^]*IfcWall[^]*<\/svg>/);
  assert.deepEqual([heights, diagnostics], [[1.5], []]);
  assert.throws(() => model.scene().plans({ sectionHeight: NaN }), RangeError);
});

for (const [mode, representation] of Object.entries({ add: /'Mesh'/, replace: /'Reference'/ })) {
  test(`a file written back in the mode ${mode} has the cut wall`, async () => {
    const { bytes, hosts, diagnostics } = model.writeBack({ mode });
    assert.deepEqual([hosts, diagnostics], [1, []]);
    assert.match(new TextDecoder().decode(bytes), representation);
    assertSolid(meshesOf((await open(bytes)).scene().element(WALL)), CUT);
  });
}

test("quantities are gross and net", () => {
  const { hosts, csv } = model.quantities();
  const [{ stepId, globalId, ifcClass, name, openings, grossVolume, netVolume, grossArea, netArea }] = hosts;
  assert.deepEqual([stepId, globalId, ifcClass, name], [WALL, "wall", "IfcWall", "South wall"]);
  near([openings, grossVolume, netVolume, grossArea, netArea], [1, 3, 2.75, 27.5, 26.5]);
  assert.match(csv, /\r\n20,"wall",IfcWall,"South wall",1,3,2.75,/);
});

test("a check finds an opening that misses its host", async () => {
  assert.deepEqual(model.check(), { findings: [], hasErrors: false, diagnostics: [] });
  const missing = await open(Buffer.from(wallText().replace("((1.,0.,1.))", "((9.,0.,1.))")));
  const [{ code, elements }] = missing.check().findings;
  assert.deepEqual([code, stepIds(elements)], ["opening-misses-host", [30, 20]]);
});
