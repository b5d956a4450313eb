// Reads the forms in which a file can be given.

import { wrongType } from "./checks.js";

/** The content of a file: bytes such as a `Buffer`, a `File` that the user chose, or the result of `fetch`. */
export type Source = ArrayBufferView | ArrayBufferLike | Blob | Response;

/** Unlike `instanceof`, the tag also holds for an object from another frame or from a test runner's context. */
function tagOf(source: Source): string {
  return Object.prototype.toString.call(source).slice(8, -1);
}

/** The bytes with no copy, if they are in memory. @internal */
export function viewOf(source: Source): Uint8Array | undefined {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  return tagOf(source).endsWith("ArrayBuffer") ? new Uint8Array(source as ArrayBufferLike) : undefined;
}

/** @internal */
export async function toBytes(source: Source): Promise<Uint8Array> {
  const view = viewOf(source);
  if (view) return view;
  switch (tagOf(source)) {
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
