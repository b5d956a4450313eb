// Turns wasm-bindgen's glue, which serves one instance of the module, into a function that makes a new one each time.

/**
 * @param {string} script What wasm-bindgen writes for its target `no-modules`.
 * @returns {string} An ES module.
 */
export function glue(script) {
  return `export function instantiate(module, host) {
// The glue's own finalizers would call into an instance that has trapped.
const FinalizationRegistry = undefined;
${script}
wasm_bindgen.initSync({ module });
return wasm_bindgen;
}
`;
}

/**
 * @param {string} script The declarations that wasm-bindgen writes with it.
 * @returns {string} Those of the ES module.
 */
export function declarations(script) {
  const classes = Array.from(script.matchAll(/export class (\w+)/g), ([, name]) => name);
  return `${script}
${classes.map((name) => `export type ${name} = wasm_bindgen.${name};`).join("\n")}
export type Exports = typeof wasm_bindgen;
export interface Host {
  error(name: string, message: string): Error;
  panicked(message: string): void;
  encodingName(label: string): string | undefined;
  decode(name: string, bytes: Uint8Array, fatal: boolean): string | undefined;
}
export function instantiate(module: WebAssembly.Module, host: Host): Exports;
`;
}
