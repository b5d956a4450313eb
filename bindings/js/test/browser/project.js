// A user's project in a temporary folder, with the packed tarball installed in it.

import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

const here = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const WALL = readFileSync(here("../../../../assets/wall.ifc"), "utf8");

const MAIN = `
import * as THREE from "three";
import * as voidfill from "voidfill";
import { IfcLoader } from "voidfill/three";

const startOwnWorker = () => new Worker(new URL("./own-worker.js", import.meta.url), { type: "module" });
Object.assign(window, { THREE, voidfill, IfcLoader, startOwnWorker });
`;

const ownWorker = (specifier) => `
import { open } from "${specifier}";

onmessage = async ({ data }) => {
  const model = await open(data);
  postMessage({ host: model.quantities().hosts[0], element: model.scene().element(165) });
};
`;

/** The page of a project with no bundler, which has the package at `root`. */
export function plainPage(root = "/node_modules/voidfill") {
  const imports = {
    three: "/node_modules/three/build/three.module.js",
    voidfill: `${root}/dist/index.js`,
    "voidfill/three": `${root}/dist/three/index.js`,
  };
  return page(`<script type="importmap">${JSON.stringify({ imports })}</script>`);
}

function page(head = "") {
  return `<!doctype html><link rel="icon" href="data:,">${head}<script type="module" src="./main.js"></script>`;
}

/** Its page has `THREE`, `voidfill`, `IfcLoader` and `startOwnWorker` as globals, and `wall.ifc` beside it. */
export function createProject({ isBundled }) {
  const tarball = process.env.VOIDFILL_TARBALL;
  if (!tarball) throw new Error("set VOIDFILL_TARBALL to the path of the file that `npm pack` wrote");
  const root = mkdtempSync(path.join(tmpdir(), "voidfill-"));
  process.once("exit", () => rmSync(root, { recursive: true, force: true }));
  const at = (...names) => path.join(root, ...names);
  for (const folder of ["node_modules/voidfill", "public"]) mkdirSync(at(folder), { recursive: true });
  execFileSync("tar", ["-xzf", tarball, "-C", at("node_modules/voidfill"), "--strip-components=1"]);
  symlinkSync(process.env.THREE ?? here("../../node_modules/three"), at("node_modules/three"));

  writeFileSync(at("package.json"), JSON.stringify({ private: true, type: "module" }));
  writeFileSync(at("index.html"), isBundled ? page() : plainPage());
  writeFileSync(at("main.js"), MAIN);
  // A worker cannot see the import map.
  writeFileSync(at("own-worker.js"), ownWorker(isBundled ? "voidfill" : "./node_modules/voidfill/dist/index.js"));
  writeFileSync(at(isBundled ? "public" : "", "wall.ifc"), WALL);
  return root;
}
