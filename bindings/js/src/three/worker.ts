// The script of the worker. It answers the requests of a `WorkerConverter`.

import { init } from "../load.js";
import { LocalConverter } from "./converter.js";
import { pack, type Reply, type Request } from "./messages.js";

let converter: LocalConverter;

function post(reply: Reply, transfer: Transferable[] = []): void {
  self.postMessage(reply, { transfer });
}

async function perform(request: Request): Promise<unknown> {
  switch (request.method) {
    case "open":
      await init(request.wasm);
      converter = await LocalConverter.open(request.file, request.options);
      return undefined;
    case "stream": {
      const sent = new Set<number>();
      return converter.stream((unpacked) => {
        const [delivery, buffers] = pack(unpacked, sent);
        post({ kind: "delivery", delivery }, buffers);
      });
    }
    case "section":
      return converter.section(request.plane);
    case "moveOpening":
      return converter.moveOpening(request.opening, request.by);
    case "toGlb":
      return converter.toGlb(request.options);
  }
}

self.addEventListener("message", ({ data }: MessageEvent<Request>) => {
  perform(data)
    .then((result) => post({ kind: "result", result }, result instanceof Uint8Array ? [result.buffer] : []))
    .catch(({ name, message }: Error) => post({ kind: "error", name, message }));
});
post({ kind: "started" });
