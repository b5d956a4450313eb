// What the tests of the page share: a browser, known points of the sample models, and ways to read what the page shows.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before } from "node:test";

import { validateBytes } from "gltf-validator";

import { here, launch, load } from "./harness.js";

export const WALL = here("../../assets/wall.ifc");
export const HOUSE = here("../../assets/house.ifc");

/** Points of the house in IFC coordinates: on the brick of its south wall, and on the pane of a window in it. */
export const ON_WALL = [6.9, 0, 1];
export const ON_WINDOW = [8.4, 0.12, 1.4];

/** Points of the layered wall, at the height where the section first cuts it: in its plaster, insulation and brick. */
export const IN_LAYERS = [0.015, 0.09, 0.27].map((y) => [1.75, y, 1.46]);
export const LAYER_COLOURS = ["f5f2eb", "f5cc40", "b55c42"];
/** A point of its inner face, above that section. */
export const ABOVE_SECTION = [1.75, 0, 2.3];

/** @typedef {import("playwright-core").Page} Page */

/** @type {import("playwright-core").Browser} */
let browser;

before(async () => {
  browser = await launch();
});

after(() => browser?.close());

/** The Khronos validator's errors and warnings. @param {string} model */
export async function faults(model) {
  const { issues } = await validateBytes(new Uint8Array(readFileSync(model)), { maxIssues: 0 });
  return issues.messages.filter((issue) => issue.severity <= 1);
}

/** Opens the page, on a model if one is given, and fails the test on any error in it.
 * @param {import("node:test").TestContext} context @param {string} [model] */
export async function open(context, model) {
  const page = await browser.newPage({ viewport: { width: 1000, height: 640 } });
  /** @type {string[]} */
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  context.after(async () => {
    await page.close();
    assert.deepEqual(errors, []);
  });
  await load(page, model);
  return page;
}

/** Where a point of the model, in IFC coordinates, shows in the page. @param {Page} page @param {number[]} point */
export function locate(page, point) {
  return page.evaluate(async ([x, y, z]) => {
    const { camera } = await import("./viewer.js");
    const seen = camera.position.clone().set(x, z, -y).project(camera);
    return { x: ((1 + seen.x) / 2) * innerWidth, y: ((1 - seen.y) / 2) * innerHeight };
  }, point);
}

/** The colours drawn in a square around each of some points, as `rrggbb`.
 * @param {Page} page @param {number[][]} points @param {number} size the side of the square, in pixels */
export async function colours(page, points, size = 1) {
  const places = await Promise.all(points.map((point) => locate(page, point)));
  return page.evaluate(async ({ places, size }) => {
    (await import("./viewer.js")).draw();
    const copy = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(innerWidth, innerHeight).getContext("2d"));
    copy.drawImage(/** @type {HTMLCanvasElement} */ (document.querySelector("canvas")), 0, 0);
    return places.map(({ x, y }) => {
      const pixels = new DataView(copy.getImageData(Math.round(x - size / 2), Math.round(y - size / 2), size, size).data.buffer);
      return Array.from({ length: size * size }, (_, at) => (pixels.getUint32(4 * at) >>> 8).toString(16).padStart(6, "0"));
    });
  }, { places, size }).then((squares) => squares.map(String));
}

/** The rows of the page's property sets, as `set/name/value`. @param {Page} page */
export function properties(page) {
  return page.locator("tr").evaluateAll((rows) =>
    rows.map((row) => [row.closest("table")?.caption, ...row.children].map((cell) => cell?.textContent).join("/")),
  );
}

/** Clicks where a point of the model shows, and returns what the page then says and highlights.
 * @param {Page} page @param {number[]} point */
export async function click(page, point) {
  const { x, y } = await locate(page, point);
  await page.mouse.click(x, y);
  const [picked, lit] = await page.evaluate(async () => {
    const { highlights } = await import("./viewer.js");
    return [highlights.picked, highlights.related].map((mesh) => mesh.geometry.getAttribute("position").count / 3);
  });
  const [name, identity] = [await page.textContent("#name"), await page.textContent("#identity")];
  return { name, identity: identity ?? "", related: await page.locator("#related li").allTextContents(), picked, lit };
}
