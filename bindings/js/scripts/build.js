// Builds the package into `dist`: Rust to WebAssembly, then its glue, then the TypeScript. With `--debug`, a stack
// trace has the names of Rust's functions, and a panic has its place in the source.

import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";

import { rustFlags } from "./flags.js";
import { declarations, glue } from "./glue.js";
import { withOrderAsNames } from "./order.js";
import { environment, TARGET, TARGET_FOLDER } from "./toolchain.js";

process.chdir(path.dirname(import.meta.dirname));
const isDebug = process.argv.includes("--debug");
const generated = path.join(TARGET_FOLDER, "bindgen");
const env = environment();
const MODULE = "dist/wasm/voidfill.wasm";

/**
 * Its output goes to standard error, since `npm pack` prints the name of the tarball on standard output.
 * @param {string} program
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [variables]
 */
function run(program, args, variables = {}) {
  execFileSync(program, args, { env: { ...env, ...variables }, stdio: ["ignore", process.stderr, process.stderr] });
}

function compile() {
  // The flags name the folders that the sources are fetched to.
  run("cargo", ["fetch", "--locked"]);
  const flags = { CARGO_ENCODED_RUSTFLAGS: rustFlags(env).join("\x1f") };
  run("cargo", ["build", "--locked", "--release", "--target", TARGET], flags);
  const linked = path.join(TARGET_FOLDER, TARGET, "release/voidfill_wasm.wasm");
  run("cargo", ["run", "--locked", "--package", "bindgen", "--", linked, generated, ...(isDebug ? ["--debug"] : [])]);
}

/** @param {string[]} passes */
function wasmOpt(...passes) {
  run(process.execPath, ["node_modules/binaryen/bin/wasm-opt", MODULE, "--output", MODULE, ...passes]);
}

function shrink() {
  // The stack ends at address zero, so no data is in the first kilobyte.
  const assumptions = ["--low-memory-unused", "--zero-filled-memory"];
  wasmOpt(...assumptions, "--one-caller-inline-max-function-size=0", "-Oz", "--reorder-functions");
  writeFileSync(MODULE, withOrderAsNames(readFileSync(MODULE)));
  wasmOpt("--reorder-functions-by-name");
}

compile();
rmSync("dist", { recursive: true, force: true });
for (const folder of ["src/wasm", "dist/wasm"]) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/glue.d.ts`, declarations(readFileSync(path.join(generated, "voidfill.d.ts"), "utf8")));
}
writeFileSync("dist/wasm/glue.js", glue(readFileSync(path.join(generated, "voidfill.js"), "utf8")));
copyFileSync(path.join(generated, "voidfill_bg.wasm"), MODULE);
if (!isDebug) shrink();
run(process.execPath, ["node_modules/typescript/bin/tsc"]);
for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) copyFileSync(`../../${licence}`, licence);
