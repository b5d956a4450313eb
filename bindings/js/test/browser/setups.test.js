// The package finds its `.wasm` file and its worker in each way that a page is served, with no configuration.

/* global IfcLoader, startOwnWorker, THREE, voidfill */

import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";

import { assertNear, serve, useBrowser } from "./harness.js";
import { createProject, plainPage } from "./project.js";

// `VITE` may be the path of another version's module.
const vite = await import(process.env.VITE ?? "vite");
const open = useBrowser();

/** The north wall of `wall.ifc`, less two openings of 1 by 1.3 by 0.39 metres. */
const NET_VOLUME = 3.64533 - 2 * 0.507;

async function assertCoreWorks(page) {
  const found = await page.evaluate(async () => {
    const model = await voidfill.open(await fetch("wall.ifc"));
    const cut = voidfill.Solid.cuboid([0, 0, 0], [2, 2, 2]).subtract(voidfill.Solid.cuboid([1, 1, 1], [3, 3, 3]));
    const drawn = model.scene().elements.filter(({ instances }) => instances.length > 0);
    const volumes = [model.quantities().hosts[0].netVolume, cut.volume];
    return { ids: drawn.map(({ stepId }) => stepId), volumes, crossOriginIsolated };
  });
  assert.deepEqual([found.ids, found.crossOriginIsolated], [[77, 95, 165, 186, 203], false]);
  assertNear(found.volumes, [NET_VOLUME, 7]);
}

async function assertOwnWorkerWorks(page) {
  const { host, element } = await page.evaluate(async () => {
    const worker = startOwnWorker();
    const reply = new Promise((onmessage, onerror) => Object.assign(worker, { onmessage, onerror }));
    worker.postMessage(await (await fetch("wall.ifc")).arrayBuffer());
    return (await reply).data;
  });
  assertNear(host.netVolume, NET_VOLUME);
  assert.deepEqual([element.name, element.filling.host.stepId], ["Left window", 77]);
}

/** Gives how many workers the loader started. */
async function assertLoaderWorks(page) {
  let workers = 0;
  page.on("worker", () => workers++);
  const found = await page.evaluate(async () => {
    const model = await new IfcLoader().loadAsync("wall.ifc");
    const ray = new THREE.Raycaster(new THREE.Vector3(1, 1.2, 5), new THREE.Vector3(0, 0, -1));
    const first = () => model.elementAt(ray.intersectObject(model)[0]).globalId;
    const before = first();
    await model.moveOpening(158, [-0.7, 0, 0]);
    return [model.report.elements, before, first()];
  });
  assert.deepEqual(found, [5, "1sRsbaPcbCR8000000002b", "1sRsbaPcbCR8000000001D"]);
  return workers;
}

async function assertAllWorks(page) {
  await assertCoreWorks(page);
  assert.equal(await assertLoaderWorks(page), 2);
  await assertOwnWorkerWorks(page);
}

test("a plain page with an import map", async (context) => {
  await assertAllWorks(await open(context, await serve(context, createProject({ isBundled: false }))));
});

test("a plain page that has the package on another origin", async (context) => {
  const root = createProject({ isBundled: false });
  const elsewhere = await serve(context, path.join(root, "node_modules"));
  const routes = { "/index.html": plainPage(`${elsewhere}/voidfill`) };
  await assertAllWorks(await open(context, await serve(context, root, routes)));
});

test("Vite's development server", async (context) => {
  const root = createProject({ isBundled: true });
  const server = await vite.createServer({ root, logLevel: "warn", server: { host: "127.0.0.1", port: 0 } });
  context.after(() => server.close());
  await server.listen();
  await assertAllWorks(await open(context, server.resolvedUrls.local[0]));
});

for (const base of ["/", "./"]) {
  test(`Vite's build, with the base ${base}`, async (context) => {
    const root = createProject({ isBundled: true });
    const { output } = await vite.build({ root, base, logLevel: "error" });
    assert.equal(output.filter(({ fileName }) => fileName.endsWith(".wasm")).length, 1);
    const [folder, suffix] = base === "/" ? [path.join(root, "dist"), ""] : [root, "/dist/"];
    await assertAllWorks(await open(context, (await serve(context, folder)) + suffix));
  });
}

test("where a page's policy forbids workers, the loader warns and converts without one", async (context) => {
  const policy = `<meta http-equiv="content-security-policy" content="worker-src 'none'">`;
  const routes = { "/index.html": plainPage().replace("<link", `${policy}<link`) };
  const url = await serve(context, createProject({ isBundled: false }), routes);
  const page = await open(context, url, /Content Security Policy|converts on the calling thread/);
  const warned = page.waitForEvent("console", (message) => /converts on the calling thread/.test(message.text()));
  await assertLoaderWorks(page);
  await warned;
});

test("a missing .wasm file gives advice, and one that is given to init serves the loader too", async (context) => {
  const root = createProject({ isBundled: false });
  const elsewhere = await serve(context, path.join(root, "node_modules/voidfill/dist/wasm"));
  const routes = { "/node_modules/voidfill/dist/wasm/voidfill.wasm": (_, response) => response.writeHead(404).end() };
  const page = await open(context, await serve(context, root, routes), /404/);
  const message = await page.evaluate(() => new IfcLoader().loadAsync("wall.ifc").catch(({ message }) => message));
  assert.match(message, /voidfill\.wasm failed with status 404.*init\(\)/);
  await page.evaluate((url) => voidfill.init(url), `${elsewhere}/voidfill.wasm`);
  assert.equal(await assertLoaderWorks(page), 2);
});
