// Runs rustfmt and clippy with the toolchain that builds the module.

import { execFileSync } from "node:child_process";

import { environment, TARGET } from "./toolchain.js";

const env = environment();
const clippy = ["clippy", "--locked", "--quiet"];
const commands = [
  ["fmt", "--all", "--check"],
  [...clippy, "--workspace", "--exclude", "bindgen", "--target", TARGET, "--", "--deny", "warnings"],
  [...clippy, "--package", "bindgen", "--", "--deny", "warnings"],
];
for (const args of commands) execFileSync("cargo", args, { env, stdio: "inherit" });
