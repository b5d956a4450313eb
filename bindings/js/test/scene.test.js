import assert from "node:assert/strict";
import { test } from "node:test";

import { LimitError, open } from "voidfill";

import { assertSolid, asset, drawn, measure, meshesOf, near, openWall, stepIds } from "./support.js";
import { CUT, OPENING, PROJECT, STOREY, WALL, WHOLE, WINDOW } from "./support.js";

const model = await openWall();

test("a host is cut, and its filler is placed", () => {
  const scene = model.scene();
  const [wall, window] = [scene.element("wall"), scene.element(WINDOW)];
  assert.deepEqual([wall.stepId, wall.ifcClass, wall.name, wall.kernel], [WALL, "IfcWall", "South wall", "polygon"]);
  assertSolid(meshesOf(wall), CUT);
  assert.deepEqual(wall.openings, [{ stepId: OPENING, globalId: "opening" }]);
  assert.deepEqual(stepIds([window.filling.opening, window.filling.host]), [OPENING, WALL]);
  near(window.transform, [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 1, 1]);
  near([...window.bounds.min, ...window.bounds.max], [1, 0, 1, 2, 0.05, 2]);
  near(scene.bounds.max, [4, 0.25, 3]);
  const cuts = { polygon: 1, fallback: 0, surface: 0, failed: 0 };
  assert.deepEqual(scene.report, { diagnostics: [], elements: 2, cuts, openingsCut: 1, fillersPlaced: 1 });
});

test("arrays have the declared types, and own their buffers", () => {
  const [{ mesh, transform }] = model.scene().element(WALL).instances;
  const arrays = [mesh.positions, mesh.normals, mesh.indices, transform];
  assert.deepEqual(
    arrays.map((array) => array.constructor),
    [Float32Array, Float32Array, Uint32Array, Float64Array],
  );
  assert.equal(mesh.normals.length, mesh.positions.length);
  assert.ok(arrays.every((array) => array.byteLength === array.buffer.byteLength));
});

test("elements form the spatial tree, and can be cloned", () => {
  const scene = model.scene();
  assert.deepEqual(stepIds(scene.roots), [PROJECT]);
  assert.deepEqual(stepIds(scene.children(scene.element(STOREY))), [WALL, WINDOW]);
  assert.equal(scene.element(999), undefined);
  assert.deepEqual(structuredClone(scene.elements), scene.elements);
});

test("repeated geometry is one mesh", async () => {
  const scene = (await open(asset("house.ifc"))).scene();
  const instances = scene.elements.flatMap((element) => element.instances);
  assert.ok(scene.meshes.length < instances.length);
  assert.equal(new Set(instances.map(({ mesh }) => mesh)).size, scene.meshes.length);
  for (const { mesh, meshIndex, material, materialIndex } of instances) {
    assert.equal(mesh, scene.meshes[meshIndex]);
    assert.equal(material, scene.materials[materialIndex]);
  }
});

test("products have their relationships, and convert alone", () => {
  const [wall, opening] = [model.product("wall"), model.product(OPENING)];
  assert.deepEqual(stepIds(model.products), [PROJECT, STOREY, WALL, OPENING, WINDOW]);
  assert.deepEqual([wall.openings, opening.hosts, wall.parent.children].map(stepIds), [[30], [20], [20, 40]]);
  assert.equal(opening.fillers[0].fills[0], opening);
  assertSolid(meshesOf(wall.body()), WHOLE);
  assertSolid(meshesOf(wall.mesh()), CUT);
});

test("filters choose elements", () => {
  const chosen = (options) => drawn(model.scene(options));
  assert.deepEqual(chosen({ include: ["IfcWall", "IfcWindow"] }), [WALL, WINDOW]);
  assert.deepEqual(chosen({ exclude: ["IfcWall"] }), [WINDOW]);
  assert.deepEqual(chosen({ include: [{ attribute: "Name", patterns: ["South*"] }] }), [WALL]);
  assert.deepEqual(chosen({ include: [{ classes: ["IfcBuildingStorey"], descendants: true }] }), [WALL, WINDOW]);
  assert.deepEqual(chosen({ include: [{ layers: ["A-WALL"] }] }), []);
  assert.deepEqual(chosen({ openings: true }), [WALL, OPENING, WINDOW]);
});

test("options reach the library", () => {
  assertSolid(meshesOf(model.scene({ subtractOpenings: false }).element(WALL)), WHOLE);
  assert.equal(meshesOf(model.scene({ edges: true }).element(WALL))[0].edges.length, 2 * 24);
  near(model.scene({ rotation: [0, 0, 1, 1] }).bounds.max, [0, 4, 3]);
  near(model.scene({ origin: "center-of-geometry" }).origin, [2, 0.125, 1.5]);
  near(model.scene({ origin: [5, 6, 7], offset: [1, 0, 0] }).origin, [4, 6, 7]);
});

test("a bad option is refused by name, and the next call works", () => {
  const refusals = [
    [{ edge: true }, TypeError, /options has no field edge;/],
    [{ edges: 1 }, TypeError, /options.edges must be true or false, not 1/],
    [{ include: "IfcWall" }, TypeError, /options.include must be an array/],
    [{ include: [{}] }, TypeError, /must have either classes/],
    [{ include: ["IfcWal"] }, RangeError, /IfcWall/],
    [{ tolerance: -1 }, RangeError, /tolerance .* must be a positive number/],
    [new Map(), TypeError, /options must be a plain object/],
    [{ limits: { depth: 2000 } }, RangeError, /from 0 to 512/],
    [{ circleSegments: 2.5 }, RangeError, /whole number/],
    [{ frame: "storey" }, TypeError, /one of "world", "site", "building"/],
  ];
  for (const [options, type, message] of refusals) {
    assert.throws(() => model.scene(options), { name: type.name, message });
  }
  assert.deepEqual(drawn(model.scene()), [WALL, WINDOW]);
});

test("a call that passes its limits throws", () => {
  const options = { limits: { work: 1 } };
  for (const call of ["scene", "edit", "check", "quantities", "writeBack"]) {
    assert.throws(() => model[call](options), LimitError, call);
  }
  assert.throws(() => model.stream(() => {}, options), LimitError);
  assert.throws(() => model.product(WALL).mesh(options), LimitError);
  assert.throws(() => model.scene({ limits: { sceneBytes: 10 } }), LimitError);
});

test("a fault is a diagnostic of its element", async () => {
  const scene = (await openWall({ more: "#50=IFCBEAM('beam',$,$,$,$,#9,#999,$,$);" })).scene();
  const [{ code, severity, stepId, globalId, message }] = scene.report.diagnostics;
  assert.deepEqual([code, severity, stepId, globalId], ["dangling-reference", "warning", 50, "beam"]);
  assert.match(message, /#999/);
  assert.deepEqual(scene.element(50).diagnostics, scene.report.diagnostics);
});

test("a model at map coordinates has an origin near it, and its map conversion", async () => {
  const more = `#50=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);#51=IFCMAPCONVERSION(#4,#50,100.,200.,3.,1.,0.,1.);`;
  const scene = (await openWall({ at: "500000.,6000000.,0.", more })).scene();
  near(scene.origin, [500000, 6000000, 0], 5);
  assertSolid(meshesOf(scene.element(WALL)), CUT);
  assert.deepEqual([scene.mapConversion.crs, scene.mapConversion.eastings], ["EPSG:25832", 100]);
  near(scene.toMap.subarray(12), [100, 200, 3, 1]);
});

test("a ray meets the wall, or passes through its opening", () => {
  const scene = model.scene({ include: ["IfcWall"] });
  const { element, point, normal, distance } = scene.pick([0.5, -2, 1.5], [0, 1, 0]);
  assert.equal(element, scene.element(WALL));
  near([...point, ...normal, distance], [0.5, 0, 1.5, 0, -1, 0, 2]);
  assert.equal(scene.pick([1.5, -2, 1.5], [0, 1, 0]), null);
  assert.throws(() => scene.pick([0, 0, 0], [0, 0, 0]), RangeError);
  assert.throws(() => scene.pick([0, 0], [0, 1, 0]), TypeError);
});

test("a section has outlines and caps", () => {
  const scene = model.scene();
  const [wall] = scene.section({ height: 1.5 }).elements;
  near(wall.area, 0.75);
  assert.deepEqual([...wall.parts[0].ringEnds], [4, 8]);
  assert.equal(wall.parts[0].indices.length, 12);
  const upright = scene.section({ point: [0, 0.1, 0], normal: [0, -1, 0] });
  near([upright.elements[0].area, upright.transform[13]], [11, 0.1]);
  assert.throws(() => scene.section({ point: [0, 0, 0], normal: [0, 0, 0] }), RangeError);
});

test("a wall is sliced into its layers, each with its material", async () => {
  const layered = await open(asset("wall.ifc"));
  const wall = layered.scene({ layers: true }).element(77);
  const layers = wall.instances.map(({ layer, material }) => `${layer} ${material.name}`);
  assert.deepEqual(layers, ["0 Plaster", "1 Insulation", "2 Brick"]);
  near(wall.instances[2].material.color, [0.71, 0.36, 0.26, 1]);
  near(measure(meshesOf(wall)).volume, measure(meshesOf(layered.product(77).mesh())).volume);
  const measured = layered.quantities({ layers: true }).hosts[0].layers[1];
  assert.deepEqual([measured.index, measured.material, measured.thickness], [1, "Insulation", 0.12]);
  near(measured.netVolume, measure([wall.instances[1].mesh]).volume);
});

test("properties are read with or without geometry", async () => {
  const more = `#50=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);
    #51=IFCPROPERTYSINGLEVALUE('Serial',$,IFCINTEGER(9007199254740993),$);
    #52=IFCPROPERTYLISTVALUE('Widths',$,(IFCREAL(0.5),IFCREAL(2.)),$);
    #53=IFCPROPERTYSET('set',$,'Common',$,(#50,#51,#52));
    #54=IFCRELDEFINESBYPROPERTIES('defines',$,$,$,(#20),#53);`;
  const described = await openWall({ more });
  const { properties } = described.product(WALL);
  assert.deepEqual(properties.values, { Common: { IsExternal: true, Serial: "9007199254740993", Widths: [0.5, 2] } });
  assert.equal(properties.sets[0].properties[0].valueType, "IFCBOOLEAN");
  assert.deepEqual(described.scene({ properties: true }).element(WALL).properties, properties);
  assert.equal(described.scene().element(WALL).properties, null);
});
