// Uses the page on IFC files in a headless browser, with the mouse.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";

import { here, idle, look } from "./harness.js";
import { ABOVE_SECTION, HOUSE, IN_LAYERS, LAYER_COLOURS, ON_WALL, ON_WINDOW, WALL } from "./probes.js";
import { click, colours, faults, locate, open, properties } from "./probes.js";

/** @typedef {import("playwright-core").Page} Page */

/** The middle of the pane of the wall's left window, which spans x from 0.5 to 1.5. The wall starts at -0.39. */
const LEFT_PANE = [1, 0.315, 1.2];
/** Points of the insulation at the height of the first section: in the left opening, and in the wall to its left. */
const [IN_OPENING, BESIDE_OPENING] = [1.35, 0.3].map((x) => [x, 0.09, 1.46]);

/** Drops files as from a file manager, and waits for the page. @param {Page} page @param {string[]} files */
async function drop(page, ...files) {
  const session = await page.context().newCDPSession(page);
  for (const type of /** @type {const} */ (["dragEnter", "dragOver", "drop"])) {
    await session.send("Input.dispatchDragEvent", { type, x: 500, y: 400, data: { items: [], files, dragOperationsMask: 1 } });
  }
  await page.getByText("Drop an IFC file here").waitFor({ state: "hidden" });
  await idle(page);
}

/** Writes the sample wall with some changes. @param {string} name @param {(text: string) => string} change */
function variant(name, change) {
  writeFileSync(here(`output/${name}`), change(readFileSync(WALL, "utf8")));
  return here(`output/${name}`);
}

/** Selects the left window, presses it, and moves the mouse along the wall. The button stays down.
 * @param {Page} page @param {number} by in metres @param {(point: number[]) => number[]} placed where the wall's points are */
async function pull(page, by, placed = (point) => point) {
  assert.equal((await click(page, placed(LEFT_PANE))).name, "Left window");
  const [from, to] = await Promise.all([0, by].map((shift) => locate(page, placed(LEFT_PANE.with(0, LEFT_PANE[0] + shift)))));
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x, to.y, { steps: 5 });
  await idle(page);
}

/** The least corner of an element in the scene, to the centimetre. @param {Page} page @param {number} stepId */
function cornerOf(page, stepId) {
  return page.evaluate(async (stepId) => {
    const triangles = (await import("./viewer.js")).current?.model.trianglesOf([stepId]);
    triangles?.computeBoundingBox();
    return triangles?.boundingBox?.min.toArray().map((length) => Math.round(100 * length) / 100);
  }, stepId);
}

/** Whether the section shows insulation at each point. @param {Page} page @param {number[][]} points */
async function isInsulation(page, points) {
  await idle(page);
  return (await colours(page, points)).map((colour) => colour === LAYER_COLOURS[1]);
}

test("a dropped file is converted in a worker, and nothing is uploaded", async (context) => {
  const page = await open(context);
  await page.screenshot({ path: here("output/ifc-empty.png") });
  const [methods, workers] = [new Set(), /** @type {string[]} */ ([])];
  page.on("request", (request) => methods.add(request.method()));
  page.on("worker", (worker) => workers.push(new URL(worker.url()).pathname));
  await drop(page, HOUSE);
  assert.deepEqual([[...methods], workers], [["GET"], ["/bindings/js/dist/three/worker.js"]]);
  assert.match((await page.textContent("summary")) ?? "", /^\d+ elements, \d+ openings cut, no diagnostics$/);

  const wall = await click(page, ON_WALL);
  assert.deepEqual(wall.related.map((text) => text.split(":")[0]), ["In", "Filler", "Filler", "Filler"]);
  const window = await click(page, ON_WINDOW);
  assert.match(window.identity, /^IfcWindow #\d+, .{22}$/);
  assert.deepEqual(window.related, ["In: Ground floor", "Host: South wall"]);
  assert.equal(window.lit, wall.picked);
  await page.screenshot({ path: here("output/ifc-house.png") });
  await page.getByRole("button", { name: "South wall" }).click();
  assert.equal(await page.textContent("#identity"), wall.identity);
});

test("the sample opens, and a chosen file replaces it", async (context) => {
  const page = await open(context);
  await page.click("#sample");
  await page.getByText("Click an element").waitFor();
  assert.equal((await click(page, ON_WALL)).name, "South wall");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click("#open")]);
  await chooser.setFiles(WALL);
  await page.getByText("5 elements, 2 openings cut").waitFor();
  assert.equal((await click(page, ABOVE_SECTION)).identity, "IfcWall #77, 1sRsbaPcbCR8000000001D");
});

test("a file replaces one that is still loading, with no error", async (context) => {
  const page = await open(context);
  // No worker starts until both files have been given.
  let release = () => {};
  const released = new Promise((resolve) => (release = () => resolve(undefined)));
  await page.route("**/voidfill.wasm", (route) => released.then(() => route.continue()));
  await Promise.all([page.waitForRequest("**/voidfill.wasm"), page.setInputFiles("#file", HOUSE)]);
  await page.setInputFiles("#file", WALL);
  release();
  await page.getByText("5 elements, 2 openings cut").waitFor();
  const groups = await page.evaluate(async () => (await import("./stage.js")).scene.getObjectsByProperty("isGroup", true).length);
  assert.deepEqual([groups, await page.isHidden("#error")], [1, true]);
});

test("a section caps each layer, and layers and edges can be turned off", async (context) => {
  const page = await open(context, WALL);
  const probes = [[1.75, 0, 2.6], [1.75, 0, 1.3]];
  const lined = await colours(page, probes, 3);
  await page.uncheck("#edges");
  assert.deepEqual((await colours(page, probes, 3)).map((square, at) => square !== lined[at]), [true, false]);

  await page.selectOption("#side", "top");
  await idle(page);
  await look(page, [1.75, 5, 3], [1.75, 1.46, 0]);
  assert.deepEqual(await colours(page, IN_LAYERS), LAYER_COLOURS);
  assert.equal((await click(page, ABOVE_SECTION)).name, "Click an element");
  assert.equal((await click(page, IN_LAYERS[1])).name, "North wall");
  assert.equal(await page.textContent("#layer"), "Layer 2: Insulation");
  const rows = await properties(page);
  for (const row of ["Pset_WallCommon/FireRating/REI 90", "Materials/1. Plaster/30 mm"]) assert.ok(rows.includes(row), String(rows));
  await page.screenshot({ path: here("output/ifc-section.png") });

  await page.uncheck("#layers");
  await idle(page);
  assert.deepEqual(await colours(page, IN_LAYERS), Array(3).fill(LAYER_COLOURS[0]));
});

test("the hole follows a dragged window, and the saved GLB has the edit", async (context) => {
  const page = await open(context, WALL);
  await page.selectOption("#side", "top");
  assert.deepEqual(await isInsulation(page, [IN_OPENING, BESIDE_OPENING]), [false, true]);
  const eye = await locate(page, [0, 0, 0]);

  await pull(page, -0.4);
  assert.deepEqual(await cornerOf(page, 165), [0.1, 0.8, -0.36]);
  assert.deepEqual(await isInsulation(page, [IN_OPENING, BESIDE_OPENING]), [true, false]);
  await page.mouse.up();
  await page.mouse.move(100, 600);
  assert.deepEqual(await locate(page, [0, 0, 0]), eye);
  await page.screenshot({ path: here("output/ifc-dragged.png") });

  // Converting again keeps the edit.
  for (const checked of [false, true]) await page.setChecked("#layers", checked).then(() => idle(page));
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  assert.equal(download.suggestedFilename(), "model.glb");
  await download.saveAs(here("output/edited.glb"));
  assert.deepEqual(await faults(here("output/edited.glb")), []);

  await drop(page, here("output/edited.glb"));
  assert.ok(await page.isDisabled("#save"));
  assert.deepEqual(await cornerOf(page, 165), [0.1, 0.8, -0.36]);
  assert.deepEqual(await isInsulation(page, [IN_OPENING, BESIDE_OPENING]), [true, false]);
});

test("a window stops at the end of its wall, and Escape puts it back", async (context) => {
  const page = await open(context, WALL);
  await pull(page, -2);
  assert.deepEqual(await cornerOf(page, 165), [-0.39, 0.8, -0.36]);
  await page.keyboard.press("Escape");
  await page.mouse.move(500, 300);
  await page.mouse.up();
  await idle(page);
  assert.deepEqual(await cornerOf(page, 165), [0.5, 0.8, -0.36]);
});

test("dragging a window that is not selected orbits", async (context) => {
  const page = await open(context, WALL);
  const { x, y } = await locate(page, LEFT_PANE);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 60, y);
  await page.mouse.up();
  assert.notDeepEqual(await locate(page, LEFT_PANE), { x, y });
  assert.deepEqual(await cornerOf(page, 165), [0.5, 0.8, -0.36]);
});

test("a turned model at map coordinates is sectioned and edited as one at the origin", async (context) => {
  const site = `#14=IFCLOCALPLACEMENT($,#9001);#9001=IFCAXIS2PLACEMENT3D(#9002,$,#9003);
    #9002=IFCCARTESIANPOINT((500000.,5400000.,300.));#9003=IFCDIRECTION((0.,1.,0.));`;
  const page = await open(context, variant("far.ifc", (text) => text.replace("#14=IFCLOCALPLACEMENT($,#10);", site)));
  const origin = await page.evaluate(async () => (await import("./viewer.js")).current?.ifc?.root.origin ?? []);
  const placed = (/** @type {number[]} */ [x, y, z]) => [500000 - y, 5400000 + x, 300 + z].map((one, axis) => one - origin[axis]);
  await look(page, [7, 5, 2], [0, 0, 0]);
  await page.selectOption("#side", "top");
  assert.deepEqual(await isInsulation(page, [IN_OPENING, BESIDE_OPENING].map(placed)), [false, true]);
  await pull(page, -0.4, placed);
  assert.deepEqual(await isInsulation(page, [IN_OPENING, BESIDE_OPENING].map(placed)), [true, false]);
});

test("a bad file gives its reason, and the next file opens", async (context) => {
  const page = await open(context);
  await drop(page, variant("cut-off.ifc", (text) => text.slice(0, 3000)));
  assert.match((await page.textContent("#error")) ?? "", /^cut-off\.ifc could not be opened: .*(cut off|truncated|ends)/);
  await page.screenshot({ path: here("output/ifc-error.png") });
  await drop(page, variant("text.glb", () => "no model"));
  assert.match((await page.textContent("#error")) ?? "", /^text\.glb could not be opened: /);
  await drop(page, WALL, HOUSE);
  assert.equal(await page.textContent("#error"), "Drop one file at a time.");
  await drop(page, WALL);
  assert.ok(await page.isHidden("#error"));
  assert.equal((await click(page, ABOVE_SECTION)).name, "North wall");
});

test("diagnostics are listed, and lead to their elements", async (context) => {
  const page = await open(context, variant("faulty.ifc", (text) => text.replace("'West wall',$,$,#93,#94", "'West wall',$,$,#93,#9999")));
  assert.match((await page.textContent("summary")) ?? "", /^4 elements, 2 openings cut, \d+ (warning|error)/);
  await page.click("summary");
  await page.getByRole("button", { name: "#95" }).first().click();
  assert.equal(await page.textContent("#name"), "West wall");
  await page.screenshot({ path: here("output/ifc-diagnostics.png") });
});

test("markup in a model and in the name of its file is shown as text", async (context) => {
  const markup = "<img src=x><b>text";
  const page = await open(context);
  await drop(page, variant(`${markup}.ifc`, () => markup));
  assert.ok((await page.textContent("#error"))?.startsWith(markup));
  assert.equal(await page.locator("img, b").count(), 0);
  const words = /'(North wall|Left window|Ground floor|Pset_WallCommon|FireRating|REI 90|Plaster)'/g;
  await drop(page, variant("markup-all.ifc", (text) => text.replace(words, `'${markup}'`)));
  const { name, related } = await click(page, ABOVE_SECTION);
  assert.deepEqual([name, ...related], [markup, `In: ${markup}`, `Filler: ${markup}`, "Filler: Right window"]);
  assert.ok((await properties(page)).includes(`${markup}/${markup}/${markup}`));
  assert.equal(await page.locator("img, b").count(), 0);
});
