// Finds a Rust toolchain that can build for WebAssembly.

import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";

export const TARGET = "wasm32-unknown-unknown";
export const TARGET_FOLDER = path.resolve(import.meta.dirname, "..", process.env.CARGO_TARGET_DIR ?? "target");
const CONDA_PACKAGES = ["rust=1.96.0", `rust-std-${TARGET}=1.96.0`];

/**
 * Whether the `rustc` that this environment finds has the target.
 * @param {NodeJS.ProcessEnv} env
 */
function hasTarget(env) {
  const { status, stdout } = spawnSync("rustc", ["--print", "target-libdir", "--target", TARGET], { env });
  return status === 0 && existsSync(stdout.toString().trim());
}

/**
 * The environment to run cargo in. If the Rust on the path lacks the target and there is micromamba, conda-forge's
 * Rust is installed in the target folder.
 * @returns {NodeJS.ProcessEnv}
 */
export function environment() {
  if (hasTarget(process.env)) return process.env;
  const folder = path.join(TARGET_FOLDER, "toolchain");
  const env = { ...process.env, PATH: path.join(folder, "bin") + path.delimiter + process.env.PATH };
  if (!hasTarget(env) && spawnSync("micromamba", ["--version"]).status === 0) {
    console.error(`Rust has no ${TARGET} target, so one that has is being installed in ${folder}`);
    const create = ["create", "--yes", "--quiet", "--prefix", folder, "--channel", "conda-forge", ...CONDA_PACKAGES];
    spawnSync("micromamba", create, { stdio: ["ignore", process.stderr, process.stderr] });
  }
  if (!hasTarget(env)) throw new Error(`Rust cannot build for WebAssembly. Run: rustup target add ${TARGET}`);
  return env;
}
