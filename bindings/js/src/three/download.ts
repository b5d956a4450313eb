// Fetches a file with a loader's settings. three's `FileLoader` would not do: it needs `ProgressEvent`, which Node
// lacks, and it joins requests for one URL, so that aborting one aborts them all.

import type { Loader } from "three";

import { checkStatus } from "../source.js";

/** `url` is used as it is. */
export async function download(
  url: string,
  loader: Loader,
  signal: AbortSignal,
  onProgress?: (event: ProgressEvent) => void,
): Promise<Blob> {
  const { requestHeader: headers, withCredentials, priority, cache } = loader;
  const credentials = withCredentials ? "include" : "same-origin";
  const response = await fetch(url, { headers, credentials, priority, cache, signal });
  checkStatus(response);
  if (!onProgress || !response.body) return response.blob();

  // The length of a compressed response is not that of the bytes that are read.
  const total = response.headers.has("content-encoding") ? 0 : Number(response.headers.get("content-length"));
  const [reader, chunks] = [response.body.getReader(), [] as Uint8Array<ArrayBuffer>[]];
  let loaded = 0;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    chunks.push(chunk.value);
    loaded += chunk.value.length;
    onProgress(progressEvent({ lengthComputable: total > 0, loaded, total }));
  }
  return new Blob(chunks);
}

function progressEvent(fields: ProgressEventInit): ProgressEvent {
  if (typeof ProgressEvent !== "undefined") return new ProgressEvent("progress", fields);
  return Object.assign(new Event("progress"), fields) as ProgressEvent;
}
