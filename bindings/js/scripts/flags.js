// The flags that the module is compiled with. docs/javascript.md says what they gain.

import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";

import { TARGET } from "./toolchain.js";

const REQUIRED = [
  "-Ctarget-feature=+simd128",
  // The stack in memory is large enough that the engine's own, which holds the rest of each frame, fills first.
  `-Clink-arg=-zstack-size=${8 << 20}`,
];

/** What LLVM's inliner charges for an instruction. Its bonus for a function with one caller is fixed at 15,000. */
const INSTRUCTION = 200;

/**
 * These keep functions small. An engine compiles a whole function when it is first called, and optimises it the later
 * the larger it is. LLVM does not promise to keep these options.
 */
const TUNING = [
  `-Cllvm-args=-inline-instr-cost=${INSTRUCTION}`,
  `-Cllvm-args=-inline-call-penalty=${5 * INSTRUCTION}`,
  `-Cllvm-args=-inlinehint-threshold=${16 * INSTRUCTION}`,
  `-Cllvm-args=-inlinedefault-threshold=${4 * INSTRUCTION}`,
  "-Cllvm-args=-unroll-runtime=false",
  "-Cllvm-args=-unroll-allow-peeling=false",
  "-Cno-vectorize-loops",
  "-Cno-vectorize-slp",
];

/** The messages of panics name source files, which should not say where the module was built. */
function relativePaths() {
  const registries = path.join(process.env.CARGO_HOME ?? path.join(homedir(), ".cargo"), "registry/src");
  const folders = existsSync(registries) ? readdirSync(registries).map((name) => path.join(registries, name)) : [];
  return [path.resolve("../.."), ...folders].map((folder) => `--remap-path-prefix=${folder}=`);
}

/** @param {NodeJS.ProcessEnv} env */
export function rustFlags(env) {
  const probe = ["--target", TARGET, "--crate-type=lib", "--emit=asm", "-o", "-", ...TUNING, "-"];
  const isTuned = spawnSync("rustc", probe, { env, input: "" }).status === 0;
  if (!isTuned) console.error("This Rust does not take the options that tune the module, so it will be larger.");
  return [...REQUIRED, ...(isTuned ? TUNING : []), ...relativePaths()];
}
