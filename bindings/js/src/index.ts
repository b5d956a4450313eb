/// <reference lib="esnext.disposable" preserve="true" />

/**
 * Converts IFC building models to meshes, with each opening cut from its host.
 *
 * ```js
 * const scene = (await open(bytes)).scene();
 * for (const element of scene.elements)
 *   for (const { mesh, material, transform } of element.instances) draw(mesh, material, transform);
 * ```
 *
 * @module
 */

export type * from "./data.js";
export { Editor } from "./editor.js";
export { EditError, InternalError, LimitError, OutOfMemoryError, ReadError, SolidError } from "./errors.js";
export { init, type WasmSource } from "./load.js";
export { Model, open } from "./model.js";
export type {
  Filter,
  GltfOptions,
  Limits,
  OpenOptions,
  Options,
  Plane,
  PlanOptions,
  SceneOptions,
  WriteBackOptions,
} from "./options.js";
export { Product } from "./product.js";
export type * from "./reports.js";
export { Scene } from "./scene.js";
export { Solid, type BooleanOptions, type MeshOptions } from "./solid.js";
export type { Source } from "./source.js";
