// A static server and a headless browser.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";
import { after, before } from "node:test";

import { chromium } from "playwright-core";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

/** Serves a folder on loopback until the test ends. A route is a file's content, or a handler, by its path. */
export async function serve(context, root, routes = {}) {
  const server = createServer(async (request, response) => {
    const name = new URL(request.url, "http://127.0.0.1").pathname.replace(/\/$/, "/index.html");
    if (typeof routes[name] === "function") return routes[name](request, response);
    const body = routes[name] ?? (await readFile(path.join(root, name)).catch(() => undefined));
    if (body === undefined) return response.writeHead(404).end();
    response.setHeader("content-type", TYPES[path.extname(name)] ?? "application/octet-stream");
    response.setHeader("access-control-allow-origin", "*").end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  context.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/**
 * Runs a browser for the tests of a file, and gives the function that opens a project's page in it. The test fails on
 * any uncaught error, and on any warning or error in the console that `expected` does not match.
 */
export function useBrowser() {
  let browser;
  before(async () => {
    const args = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];
    browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium", args });
  });
  after(() => browser?.close());

  return async (context, url, expected = /^$/) => {
    const page = await browser.newPage();
    const complaints = [];
    page.on("pageerror", (error) => complaints.push(`${error.name}: ${error.message}`));
    page.on("console", (message) => {
      const isComplaint = ["warning", "error"].includes(message.type()) && !/GL Driver Message/.test(message.text());
      if (isComplaint && !expected.test(message.text())) complaints.push(message.text());
    });
    context.after(async () => {
      await page.close();
      assert.deepEqual(complaints, []);
    });
    page.setDefaultTimeout(120_000);
    await page.goto(url);
    await page.waitForFunction("window.IfcLoader");
    return page;
  };
}

/** Waits until every worker of a page has ended. */
export async function workersEnded(page) {
  await Promise.all(page.workers().map((worker) => worker.waitForEvent("close")));
}

export function assertNear(actual, expected, tolerance = 1e-5) {
  const [found, wanted] = [[actual].flat(), [expected].flat()];
  const isNear = found.length === wanted.length && found.every((one, at) => Math.abs(one - wanted[at]) <= tolerance);
  assert.ok(isNear, `${actual} is not within ${tolerance} of ${expected}`);
}
