// Starts the worker's script, wherever the package is served from.

import { wasmAddress } from "../load.js";

/** The address of a script that imports the worker's. */
let importer: string | undefined;

/** A worker that is running its script. It fails if the script is not found, or the page's policy forbids it. */
export function spawn(): Promise<Worker> {
  return new Promise((resolve, reject) => {
    const worker = construct();
    worker.onmessage = () => resolve(worker);
    worker.onerror = (event) => {
      event.preventDefault();
      worker.terminate();
      reject(new Error(event.message || "its script could not be loaded"));
    };
  });
}

function construct(): Worker {
  const wasm = wasmAddress();
  const isServedAsPacked = wasm.pathname.endsWith("/dist/wasm/voidfill.wasm");
  // Bundlers know this form, and bundle the script.
  if (!isServedAsPacked) return new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  // A development server may have moved this module, so the script is found from the `.wasm` file.
  const script = new URL("../three/worker.js", wasm);
  return script.origin === self.origin ? new Worker(script, { type: "module" }) : importing(script);
}

/** A worker's own script must have the page's origin, but it may import one from another. */
function importing(script: URL): Worker {
  importer ??= URL.createObjectURL(new Blob([`import ${JSON.stringify(script)};`], { type: "text/javascript" }));
  return new Worker(importer, { type: "module" });
}
