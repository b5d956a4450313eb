// Serves the page's files on loopback, and converts nothing: `npm start`, or `npm start -- house.ifc` to open a file.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** What is served from this folder, and what from the root of the repository. */
const PAGE_FILES = /^\/(index\.html|style\.css|((glb|ifc)\/)?[\w-]+\.js|node_modules\/three\/[\w./-]+\.js)$/;
const ROOT_FILES = /^\/(assets\/\w+\.ifc|bindings\/js\/dist\/[\w/-]+\.(js|wasm))$/;

/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html; charset=utf-8", ".css": "text/css", ".js": "text/javascript", ".wasm": "application/wasm" };

/**
 * Listens on a free port.
 * @param {string} [model] the path of an IFC or a GLB file, which the page opens at once
 */
export async function serve(model) {
  const modelName = model && (/\.(ifc|ifczip|zip)$/i.test(model) ? "model.ifc" : "model.glb");

  /** @param {string} path */
  function fileAt(path) {
    if (model && path === `/${modelName}`) return model;
    if (PAGE_FILES.test(path)) return new URL(`.${path}`, import.meta.url);
    if (ROOT_FILES.test(path)) return new URL(`../..${path}`, import.meta.url);
    throw new Error("not part of the page");
  }

  const server = createServer(async (request, response) => {
    if (model && request.url === "/") return response.writeHead(302, { location: `/?model=${modelName}` }).end();
    try {
      // Parsing resolves any `..`, so the patterns see the real path.
      const path = new URL(request.url ?? "/", "http://127.0.0.1").pathname.replace(/^\/$/, "/index.html");
      const body = await readFile(fileAt(path));
      response.writeHead(200, { "content-type": TYPES[extname(path)] ?? "application/octet-stream" }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { server, url: `http://127.0.0.1:${port}/` };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [model, ...rest] = process.argv.slice(2);
  if (rest.length === 0) {
    console.log((await serve(model && resolve(process.env.INIT_CWD ?? ".", model))).url);
  } else {
    console.error("usage: npm start [-- MODEL.ifc | MODEL.glb]");
    process.exitCode = 2;
  }
}
