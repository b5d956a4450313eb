// Converts the sample models with the command in each mode, validates the results, and uses the page on them in a headless browser.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";

import { FEATURES, convert, here, look } from "./harness.js";
import { ABOVE_SECTION, HOUSE, IN_LAYERS, LAYER_COLOURS, ON_WALL, ON_WINDOW, WALL } from "./probes.js";
import { click, colours, faults, open, properties } from "./probes.js";

const MODES = {
  plain: [],
  merged: ["--merge"],
  compressed: ["--compress"],
  instanced: ["--instancing"],
  "merged-compressed": ["--merge", "--compress"],
  "instanced-compressed": ["--instancing", "--compress"],
};

test("every mode passes the Khronos validator", async () => {
  const others = [["--no-normals"], ["--weld-vertices"], ["--use-world-coords"], ["--merge", "--instancing"]];
  const empty = ["--exclude", "entities", "IfcProduct"];
  for (const flags of [...Object.values(MODES), ...others, ["--compress", "--weld-vertices"], empty]) {
    for (const name of ["valid.glb", "valid.gltf"]) {
      // An empty output has a warning.
      assert.deepEqual(await faults(convert(HOUSE, name, flags, flags !== empty)), [], `${name} ${flags.join(" ")}`);
    }
  }
});

for (const [mode, flags] of Object.entries(MODES)) {
  test(`in ${mode} output a click finds a wall's fillers and a window's host`, async (context) => {
    const page = await open(context, convert(HOUSE, `${mode}.glb`, flags));
    const wall = await click(page, ON_WALL);
    assert.equal(wall.name, "South wall");
    assert.deepEqual(wall.related.map((text) => text.split(":")[0]), ["Filler", "Filler", "Filler"]);
    await page.screenshot({ path: here(`output/${mode}-wall.png`) });

    const window = await click(page, ON_WINDOW);
    assert.match(window.identity, /^IfcWindow #\d+, .{22}$/);
    assert.deepEqual(window.related, ["Host: South wall"]);
    assert.ok(window.picked > 0 && wall.lit > 2 * window.picked && wall.picked > 12);
    assert.equal(window.lit, wall.picked);
    await page.screenshot({ path: here(`output/${mode}-window.png`) });
  });
}

test("the loader reads back the file's sRGB colours, and smooth glass", async (context) => {
  const page = await open(context, convert(HOUSE, "plain.glb", []));
  const materials = await page.evaluate(async () => {
    const { highlights } = await import("./viewer.js");
    /** @type {Record<string, [string, number]>} */
    const found = {};
    highlights.picked.parent?.traverse((object) => {
      const { material } = /** @type {{material?: import("three").MeshStandardMaterial}} */ (object);
      if (material) found[material.name] = [material.color.getHexString(), material.roughness];
    });
    return found;
  });
  assert.deepEqual([materials.Brick, materials.Glass], [["b56b4f", 0.8], ["73a8cc", 0.05]]);
});

test("a GLB file opens without the package", async (context) => {
  const page = await open(context, convert(HOUSE, "plain.glb", []));
  const fetched = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  assert.deepEqual(fetched.filter((url) => /bindings|\.glb$/.test(url)).map((url) => new URL(url).pathname), ["/model.glb"]);
});

test("dragging orbits and picks nothing", async (context) => {
  const page = await open(context, convert(HOUSE, "plain.glb", []));
  const eye = () => page.evaluate(async () => (await import("./viewer.js")).camera.position.toArray());
  const start = await eye();
  await page.mouse.move(500, 350);
  await page.mouse.down();
  await page.mouse.move(600, 350);
  await page.mouse.up();
  assert.notDeepEqual(await eye(), start);
  assert.equal(await page.textContent("#name"), "Click an element");
});

test("markup in a name is shown as text", async (context) => {
  const name = "<img src=x><b>wall</b>";
  writeFileSync(here("output/markup.ifc"), readFileSync(HOUSE, "utf8").replace("'South wall'", `'${name}'`));
  const page = await open(context, convert(here("output/markup.ifc"), "markup.glb", []));
  assert.equal((await click(page, ON_WALL)).name, name);
  assert.deepEqual((await click(page, ON_WINDOW)).related, [`Host: ${name}`]);
  assert.equal(await page.locator("img, b").count(), 0);
});

const OTHER_MODES = { "merged-instanced": ["--merge", "--instancing"], world: ["--use-world-coords"], welded: ["--weld-vertices"] };

for (const [mode, flags] of Object.entries({ ...MODES, ...OTHER_MODES })) {
  test(`${mode} output shows layers, edges, a section and properties`, async (context) => {
    const model = convert(WALL, `${mode}-layers.glb`, [...flags, ...FEATURES]);
    assert.deepEqual(await faults(model), []);
    const page = await open(context, model);

    // The top of the wall, and the frame of each window, which is instanced, have lines. The middle of a face has none.
    const probes = [[1.75, 0, 2.6], [0.56, 0.29, 1.1], [2.06, 0.29, 1.1], [1.75, 0, 1.3]];
    const lined = await colours(page, probes, 3);
    await page.uncheck("#edges");
    const bare = await colours(page, probes, 3);
    assert.deepEqual(lined.map((square, at) => square !== bare[at]), [true, true, true, false]);

    await page.selectOption("#side", "top");
    assert.deepEqual(await colours(page, IN_LAYERS.slice(1)), LAYER_COLOURS.slice(1));
    const [inOpening, ...inFrames] = await colours(page, [[1, 0.09, 1.46], [0.53, 0.325, 1.46], [2.03, 0.325, 1.46]]);
    assert.ok(!LAYER_COLOURS.includes(inOpening));
    assert.deepEqual(inFrames, ["404d59", "404d59"]);
    await page.check("#edges");
    await page.screenshot({ path: here(`output/${mode}-section.png`) });

    assert.equal((await click(page, ABOVE_SECTION)).name, "Click an element");
    assert.equal((await click(page, [2.5, 0.315, 1.2])).name, "Right window");
    assert.deepEqual(await properties(page), ["Pset_WindowCommon/ThermalTransmittance/1.1"]);
    for (const [layer, material] of ["Plaster", "Insulation", "Brick"].entries()) {
      assert.equal((await click(page, IN_LAYERS[layer])).name, "North wall");
      assert.equal(await page.textContent("#layer"), `Layer ${layer + 1}: ${material}`);
    }
    const rows = ["FireRating/REI 90", "IsExternal/true", "ThermalTransmittance/0.24"];
    assert.deepEqual((await properties(page)).sort(), rows.map((row) => `Pset_WallCommon/${row}`));
    await page.screenshot({ path: here(`output/${mode}-properties.png`) });
  });
}

test("dragging the slider moves the section, and turning it off restores the model", async (context) => {
  const page = await open(context, convert(WALL, "layers.glb", FEATURES));
  await page.selectOption("#side", "top");
  const { x, y, width, height } = (await page.locator("#depth").boundingBox()) ?? assert.fail("no slider");
  await page.mouse.move(x + 0.4 * width, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + 0.75 * width, y + height / 2, { steps: 3 });
  await page.mouse.up();
  const level = 2.6 - 2.85 * Number(await page.inputValue("#depth"));
  assert.ok(level > 0 && level < 0.8, "the plane is below the sills");
  assert.deepEqual(await colours(page, [[1, 0.09, level], [1, 0.27, level]]), LAYER_COLOURS.slice(1));
  assert.equal((await click(page, IN_LAYERS[2])).name, "Click an element");
  await page.selectOption("#side", "none");
  assert.equal((await click(page, ABOVE_SECTION)).name, "North wall");
});

test("an upright section caps the layers of a wall and of a floor", async (context) => {
  const page = await open(context, convert(WALL, "layers.glb", FEATURES));
  await page.uncheck("#edges");
  await page.selectOption("#side", "east");
  await page.fill("#depth", "0.2");
  await look(page, [7, 1.5, 1.5], [2.6, 0.8, 0]);
  const x = 3.4 - 0.2 * 3.79;
  const points = [...IN_LAYERS.map(([, y]) => [x, y, 0.4]), [x, -0.6, -0.06], [x, -0.6, -0.17]];
  assert.deepEqual(await colours(page, points), [...LAYER_COLOURS, "f5cc40", "9ea1a3"]);
  await page.screenshot({ path: here("output/upright.png") });
});

test("a click beside an edge picks nothing", async (context) => {
  const page = await open(context, convert(WALL, "layers.glb", FEATURES));
  assert.equal((await click(page, [1.75, 0.39, 2.58])).name, "North wall");
  assert.equal((await click(page, [1.75, 0.39, 2.63])).name, "Click an element");
});

test("markup in properties and materials is shown as text", async (context) => {
  const markup = "<img src=x><b>text";
  const text = readFileSync(WALL, "utf8").replace(/'(Pset_WallCommon|FireRating|REI 90|Plaster)'/g, `'${markup}'`);
  writeFileSync(here("output/markup.ifc"), text);
  const page = await open(context, convert(here("output/markup.ifc"), "markup.glb", FEATURES));
  await click(page, ABOVE_SECTION);
  assert.ok((await properties(page)).includes(`${markup}/${markup}/${markup}`));
  assert.equal(await page.textContent("#layer"), `Layer 1: ${markup}`);
  assert.equal(await page.locator("img, b").count(), 0);
});
