/**
 * Loads IFC files into three.js.
 *
 * ```js
 * const model = await new IfcLoader().loadAsync("house.ifc");
 * scene.add(model);
 * ```
 *
 * @module
 */

export type { LoaderOptions } from "./converter.js";
export { IfcGroup, type IfcGroupEventMap } from "./group.js";
export { IfcLoader } from "./loader.js";
