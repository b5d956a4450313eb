// The public `IfcLoader`.

import { Loader } from "three";

import * as check from "../checks.js";
import { checked } from "../options.js";
import { toBytes, viewOf, type Source } from "../source.js";
import type { LoaderOptions } from "./converter.js";
import { download } from "./download.js";
import { IfcGroup } from "./group.js";

/** Loads IFC files, plain or zipped. Each is converted in a worker of its own, where there are workers. */
export class IfcLoader extends Loader<IfcGroup> {
  #options: LoaderOptions = {};
  /** The groups that are still loading. */
  readonly #loading = new Set<IfcGroup>();

  /** Replaces the options of later loads. It throws a `TypeError` for one that is unknown or of the wrong type. */
  setOptions(options: LoaderOptions): this {
    const { encoding, maxUnzippedBytes, ...conversion } = options;
    checked.open({ encoding, maxUnzippedBytes });
    checked.conversion(conversion);
    this.#options = structuredClone(options);
    return this;
  }

  /**
   * Gives a group at once, which fills as elements are finished. `onProgress` follows the download, and the group's
   * `progress` event follows the conversion.
   */
  override load(
    url: string,
    onLoad?: (group: IfcGroup) => void,
    onProgress?: (event: ProgressEvent) => void,
    onError?: (error: unknown) => void,
  ): IfcGroup {
    const { manager } = this;
    const item = this.path + check.string(url, "url");
    const address = manager.resolveURL(item);
    manager.itemStart(item);
    const group = this.#start((signal) => download(address, this, signal, onProgress));
    listen(group, onLoad, onError);
    group.onSettled((hasFailed) => {
      if (hasFailed) manager.itemError(item);
      manager.itemEnd(item);
    });
    return group;
  }

  /** As `load`, for bytes, a `File` or a `Response`. Bytes are copied. */
  parse(source: Source, onLoad?: (group: IfcGroup) => void, onError?: (error: unknown) => void): IfcGroup {
    const group = this.#start(() => toBlob(source));
    listen(group, onLoad, onError);
    return group;
  }

  /** As `loadAsync`, for bytes, a `File` or a `Response`. */
  parseAsync(source: Source): Promise<IfcGroup> {
    return this.parse(source).ready;
  }

  /** Cancels every load of this loader that has not finished. Each fails with an `AbortError`. */
  override abort(): this {
    this.#loading.forEach((group) => group.dispose());
    return this;
  }

  #start(read: (signal: AbortSignal) => Promise<Blob>): IfcGroup {
    const group = new IfcGroup(read, this.#options);
    const cancel = () => group.dispose();
    // Older managers cannot abort.
    const signal = (this.manager.abortController as AbortController | undefined)?.signal;
    signal?.addEventListener("abort", cancel);
    this.#loading.add(group);
    group.onSettled(() => {
      signal?.removeEventListener("abort", cancel);
      this.#loading.delete(group);
    });
    return group;
  }
}

/** With neither callback, a failure is left to whoever awaits `ready`, or else is an unhandled rejection. */
function listen(group: IfcGroup, onLoad?: (group: IfcGroup) => void, onError?: (error: unknown) => void): void {
  if (onLoad || onError) group.ready.then(onLoad, onError ?? console.error);
}

async function toBlob(source: Source): Promise<Blob> {
  if (source instanceof Blob) return source;
  // Bytes are copied before the first wait, since the caller may then change them.
  const bytes = viewOf(source) ?? (await toBytes(source));
  // A blob cannot be made from shared memory.
  return new Blob([bytes.buffer instanceof ArrayBuffer ? (bytes as Uint8Array<ArrayBuffer>) : bytes.slice()]);
}
