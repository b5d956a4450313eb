// The public `Editor`.

import * as check from "./checks.js";
import type { Transform, Vector } from "./data.js";
import { makeDisposable, type Handle } from "./engine.js";
import type { Change } from "./reports.js";
import { Scene } from "./scene.js";
import { Solid } from "./solid.js";
import type { RustScene } from "./wasm/glue.js";

/**
 * A scene whose openings can be moved, added and removed. Each edit cuts only the hosts of that opening again. The
 * model and its file are not changed. Openings and hosts are given by STEP id.
 */
export class Editor {
  /** The scene with every edit so far. An edit puts new objects in place of the elements that it changes. */
  readonly scene: Scene;
  readonly #handle: Handle<RustScene>;

  /** Use `Model.edit`. @internal */
  constructor(handle: Handle<RustScene>) {
    this.#handle = handle;
    this.scene = new Scene(handle);
  }

  /** Where an opening is in the frame of its host. */
  placement(opening: number): Transform {
    check.count(opening, "opening");
    return this.#handle.call((scene) => scene.placement(opening));
  }

  /** Moves an opening and its fillers along the axes of its host, in metres. In most walls x runs along the wall. */
  moveOpening(opening: number, by: Vector): Change {
    const [stepId, offset] = [check.count(opening, "opening"), check.vector(by, "by")];
    return this.#edit((scene) => scene.moveOpening(stepId, offset));
  }

  /** Gives an opening a new `placement`, which may only turn and move it. Its fillers follow. */
  placeOpening(opening: number, placement: ArrayLike<number>): Change {
    const [stepId, transform] = [check.count(opening, "opening"), check.transform(placement, "placement")];
    return this.#edit((scene) => scene.placeOpening(stepId, transform));
  }

  /** Cuts `solid`, given in the frame of `host`, out of the host and its parts. */
  addOpening(host: number, solid: Solid): Change {
    check.count(host, "host");
    if (!(solid instanceof Solid)) throw check.wrongType(solid, "solid", "a Solid");
    // The solid is in another instance of the module, so it crosses as triangles.
    const { positions, indices } = solid.toTriangles();
    return this.#edit((scene) => scene.addOpening(host, positions, indices));
  }

  /** Closes an opening, and removes its fillers. */
  removeOpening(opening: number): Change {
    check.count(opening, "opening");
    return this.#edit((scene) => scene.removeOpening(opening));
  }

  /** Frees the editor with its scene, whose data stay valid. */
  free(): void {
    this.#handle.free();
  }

  declare [Symbol.dispose]: () => void;

  #edit(work: (scene: RustScene) => string): Change {
    const change = JSON.parse(this.#handle.call(work)) as Change;
    this.scene.update(change);
    return change;
  }
}

makeDisposable(Editor);
