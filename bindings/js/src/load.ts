// Finds and compiles the `.wasm` file.

import { toBytes, type Source } from "./source.js";

/** The `.wasm` file: its address, its content, or the module compiled from it. */
export type WasmSource = string | URL | Source | WebAssembly.Module;

let loading: Promise<void> | undefined;
let compiled: WebAssembly.Module | undefined;

/**
 * Loads the WebAssembly module, once. `open` calls it, so call it yourself only to load early, before using `Solid`,
 * or to give the `wasm` file where a bundler does not copy it. After a failure it can be called again.
 */
export function init(wasm?: WasmSource): Promise<void> {
  loading ??= compile(wasm).then(
    (module) => {
      compiled = module;
    },
    (cause: unknown) => {
      loading = undefined;
      const reason = cause instanceof Error ? cause.message : String(cause);
      const advice = 'Serve the file "voidfill/voidfill.wasm", and pass its URL to init().';
      throw new Error(`voidfill's WebAssembly module could not be loaded: ${reason}. ${advice}`, { cause });
    },
  );
  return loading;
}

/** @internal */
export function isLoaded(): boolean {
  return compiled !== undefined;
}

/** The compiled module, which can be posted to a worker and given to `init` there. @internal */
export function compiledModule(): WebAssembly.Module {
  if (!compiled) throw new Error("voidfill is not loaded yet: await init() first");
  return compiled;
}

/** Where the package's own `.wasm` file is. @internal */
export function wasmAddress(): URL {
  // Bundlers know this form of URL, and copy the file.
  const { href } = new URL("./wasm/voidfill.wasm", import.meta.url);
  // Before version 8, Vite's development server moves the scripts of a package to its cache, without its other files.
  return new URL(href.replace("/node_modules/.vite/deps/wasm/", "/node_modules/voidfill/dist/wasm/"));
}

async function compile(wasm: WasmSource | undefined): Promise<WebAssembly.Module> {
  if (wasm instanceof WebAssembly.Module) return wasm;
  const given = wasm ?? wasmAddress();
  const source = typeof given === "string" || given instanceof URL ? await read(given) : given;
  // Browsers cache the machine code of a module that is compiled as it streams.
  if (isServedAsWasm(source)) return WebAssembly.compileStreaming(source);
  return WebAssembly.compile((await toBytes(source)).slice());
}

function isServedAsWasm(source: Source): source is Response {
  if (ArrayBuffer.isView(source) || !(source instanceof Response)) return false;
  return source.ok && source.headers.get("content-type") === "application/wasm";
}

async function read(address: string | URL): Promise<Source> {
  // Node cannot fetch a file. An import of `node:fs` would make bundlers warn, so it is looked up when it is needed.
  const { process } = globalThis as { process?: Partial<NodeJS.Process> };
  const files = process?.getBuiltinModule?.("node:fs/promises");
  if (!files || /^(https?|data|blob):/.test(String(address))) return fetch(address);
  return files.readFile(String(address).startsWith("file:") ? new URL(address) : address);
}
