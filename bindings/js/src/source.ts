// Reads the forms in which a file can be given.

import { wrongType } from "./checks.js";

/** The content of a file: bytes such as a `Buffer`, a `File` that the user chose, or the result of `fetch`. */
export type Source = ArrayBufferView | ArrayBufferLike | Blob | Response;

/** @internal */
export async function toBytes(source: Source): Promise<Uint8Array> {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  // Unlike `instanceof`, the tag also holds for an object from another frame or from a test runner's context.
  switch (Object.prototype.toString.call(source).slice(8, -1)) {
    case "ArrayBuffer":
    case "SharedArrayBuffer":
      return new Uint8Array(source as ArrayBufferLike);
    case "Response":
      checkStatus(source as Response);
      return new Uint8Array(await (source as Response).arrayBuffer());
    case "Blob":
    case "File":
      return new Uint8Array(await (source as Blob).arrayBuffer());
    default:
      throw wrongType(source, "the file", "bytes, a Blob or a Response");
  }
}

/** Throws unless the request succeeded. @internal */
export function checkStatus({ ok, url, status }: Response): void {
  if (!ok) throw new Error(`${url || "the request"} failed with status ${status}`);
}
