// Runs the user's callbacks during a conversion.

import type { Engine } from "./engine.js";
import type { SceneOptions } from "./options.js";

/** What Rust tells of each finished element. It goes on while `progress` gives `true`. */
export interface Watcher {
  progress(done: number, total: number): boolean;
}

/**
 * Runs `convert` with a watcher that calls `onProgress` and obeys `signal`. An exception cannot pass
 * through Rust's frames, so it cancels the conversion and is thrown again afterwards.
 */
export function watched<T>(
  engine: Engine,
  { onProgress, signal }: SceneOptions,
  convert: (watcher: Watcher) => T | undefined,
): T {
  signal?.throwIfAborted();
  let thrown: unknown;
  const result = convert({
    progress(done, total) {
      let goesOn = true;
      try {
        onProgress?.({ done, total });
        signal?.throwIfAborted();
      } catch (error) {
        [thrown, goesOn] = [error, false];
      }
      engine.throwIfLost();
      return goesOn;
    },
  });
  if (result === undefined) throw thrown;
  return result;
}
