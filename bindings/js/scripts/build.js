// Builds the package into `dist`: Rust to WebAssembly, then its glue, then the TypeScript.

import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

import { declarations, glue } from "./glue.js";
import { environment, TARGET } from "./toolchain.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const targetFolder = path.resolve(process.env.CARGO_TARGET_DIR ?? "target");
const env = environment(path.join(targetFolder, "toolchain"));

const RUST_FLAGS = [
  "-Ctarget-feature=+simd128",
  // As much stack as a native main thread has, which the library's limit on nesting is chosen for.
  `-Clink-arg=-zstack-size=${8 << 20}`,
  // The messages of panics name source files.
  `--remap-path-prefix=${process.env.CARGO_HOME ?? path.join(homedir(), ".cargo")}=`,
  `--remap-path-prefix=${path.resolve("../..")}=`,
];

/**
 * Its output goes to standard error, since `npm pack` prints the name of the tarball on standard output.
 * @param {string} program
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [variables]
 */
function run(program, args, variables = {}) {
  execFileSync(program, args, { env: { ...env, ...variables }, stdio: ["ignore", process.stderr, process.stderr] });
}

const generated = path.join(targetFolder, "bindgen");
const linked = path.join(targetFolder, TARGET, "release/voidfill_wasm.wasm");
run("cargo", ["build", "--locked", "--release", "--target", TARGET], {
  CARGO_ENCODED_RUSTFLAGS: RUST_FLAGS.join("\x1f"),
});
run("cargo", ["run", "--locked", "--quiet", "--package", "bindgen", "--", linked, generated]);

rmSync("dist", { recursive: true, force: true });
for (const folder of ["src/wasm", "dist/wasm"]) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/glue.d.ts`, declarations(readFileSync(path.join(generated, "voidfill.d.ts"), "utf8")));
}
writeFileSync("dist/wasm/glue.js", glue(readFileSync(path.join(generated, "voidfill.js"), "utf8")));
copyFileSync(path.join(generated, "voidfill_bg.wasm"), "dist/wasm/voidfill.wasm");
run(process.execPath, ["node_modules/typescript/bin/tsc"]);
for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) copyFileSync(`../../${licence}`, licence);
