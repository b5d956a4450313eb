// Converts a model and shows it in a headless browser, for the tests and for the README's picture.

import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

import { serve } from "./serve.js";

/** @param {string} path */
export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

const VOIDFILL = process.env.VOIDFILL ?? here("../../target/debug/voidfill");
const CHROMIUM = process.env.CHROMIUM ?? "/usr/bin/chromium";

mkdirSync(here("output"), { recursive: true });

/** The flags that give the page all that it can show. */
export const FEATURES = ["--enable-layerset-slicing", "--edges", "--properties"];

/** Writes a file in `output`, and returns its path. A warning is an error, unless it is not `strict`.
 * @param {string} input @param {string} name @param {string[]} flags */
export function convert(input, name, flags, strict = true) {
  const output = here(`output/${name}`);
  execFileSync(VOIDFILL, [input, output, "--quiet", ...(strict ? ["--strict"] : []), ...flags]);
  return output;
}

export function launch() {
  return chromium.launch({ executablePath: CHROMIUM, args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"] });
}

/** Moves the page's camera, in glTF's coordinates.
 * @param {import("playwright-core").Page} page @param {number[]} eye @param {number[]} target */
export function look(page, eye, target) {
  return page.evaluate(async ([eye, target]) => {
    const { camera, controls } = await import("./viewer.js");
    camera.position.fromArray(eye);
    controls.target.fromArray(target);
    controls.update();
  }, [eye, target]);
}

/** Waits until the page has no work left. @param {import("playwright-core").Page} page */
export function idle(page) {
  return page.locator("body:not([aria-busy=true])").waitFor();
}

/** Serves the page until it closes, and waits for the model to show, if one is given.
 * @param {import("playwright-core").Page} page @param {string} [model] */
export async function load(page, model) {
  const { server, url } = await serve(model);
  page.on("close", () => server.close());
  page.setDefaultTimeout(120_000);
  await page.goto(url);
  if (model) await page.getByText("Click an element").waitFor();
}
