// The options of each call, and their checks. `rust/options.rs` reads the checked objects.

import * as check from "./checks.js";
import type { Vector } from "./data.js";
import type { Progress } from "./reports.js";

/** How a file is read. */
export interface OpenOptions {
  /** The encoding of its text, such as `shift_jis`. By default it is UTF-8, or else guessed with a diagnostic. */
  encoding?: string;
  /** The most bytes that a zipped model may unpack to. */
  maxUnzippedBytes?: number;
}

/**
 * A test on elements, which matches those that fit any of its values. A class has its subtypes. In a pattern, `*`
 * stands for any text and `?` for any one character.
 */
export type Filter = (
  { classes: readonly string[] } | { layers: readonly string[] } | { attribute: string; patterns: readonly string[] }
) & {
  /** Whether it also matches the parts, contents, openings and fillers of what it matches. */
  descendants?: boolean;
};

/** Bounds on what a file may cost. Past `depth` or `triangles` an item is left out, with a warning. */
export interface Limits {
  /** How deep curves, profiles, mapped items and aggregates with openings may nest. Default: 128, and at most 512. */
  depth?: number;
  /** How many triangles one element may have. Default: 20 million. */
  triangles?: number;
  /** How many bytes a scene may take before the call throws a `LimitError`. */
  sceneBytes?: number;
  /** How many steps a call may take before it throws a `LimitError`. Default: 200 million, and 30 for each byte. */
  work?: number;
}

/** How a model is converted. */
export interface Options {
  /** An element must match every filter. Strings are classes, and together make one filter. */
  include?: readonly (Filter | string)[];
  /** An element must match none. An opening that is left out still cuts. */
  exclude?: readonly (Filter | string)[];
  /** Whether openings are elements of the scene. Default: false. */
  openings?: boolean;
  /** Whether spaces are elements of the scene. Default: false. */
  spaces?: boolean;
  /** Whether an element that has nothing else to draw is drawn as its `Box`. Default: false. */
  boundingBoxes?: boolean;
  /** Whether openings are cut. Default: true. */
  subtractOpenings?: boolean;
  /** Whether a stored `Mesh` representation is ignored, and the `Body` cut afresh. Default: false. */
  recut?: boolean;
  /** The distance within which faces are flush, in metres. Default: 0.0001. */
  tolerance?: number;
  /** The greatest distance between a curve and its chords, in metres. Default: 0.003. */
  linearDeflection?: number;
  /** The greatest turn from one chord to the next, in radians. Default: π / 8. */
  angularDeflection?: number;
  /** How many chords every circle has, in place of the deflections. */
  circleSegments?: number;
  /** Whether meshes have their `edges`, which glTF then draws as lines. Default: false. */
  edges?: boolean;
  /** Whether elements are sliced into their material layers. Default: false. */
  layers?: boolean;
  /** Whether elements have their `properties`, which glTF then holds too. Default: false. */
  properties?: boolean;
  /** Whether a material with no name of its own is named after the element's `IfcMaterial`. Default: false. */
  materialNames?: boolean;
  /** Whether a layered element is coloured by its first layer, and not its first opaque one. Default: false. */
  firstLayer?: boolean;
  /** The transparency of every space, from 0 for opaque to 1, in place of its style's. */
  spaceTransparency?: number;
  /** Whose coordinates are the scene's world coordinates. Default: `world`. */
  frame?: "world" | "site" | "building";
  /** A rotation of the model about the origin of `frame`, as a quaternion. */
  rotation?: readonly [x: number, y: number, z: number, w: number];
  /** How the scene's `origin` is chosen, or that point. Default: `automatic`. */
  origin?: "automatic" | "center-of-placements" | "center-of-geometry" | Vector;
  /** A translation of the model, which is subtracted from the scene's `origin`. */
  offset?: Vector;
  limits?: Limits;
}

/** The options of a conversion that can be followed and stopped. */
export interface SceneOptions extends Options {
  /** Called after each element. An error that it throws ends the call. */
  onProgress?: (progress: Progress) => void;
  /** Checked at the start and after each element. If it is aborted, the call throws its reason. */
  signal?: AbortSignal;
}

export interface WriteBackOptions extends Options {
  /** Whether a cut shape is added as a `Mesh` beside the `Body`, or replaces the `Body`. Default: `add`. */
  mode?: "add" | "replace";
}

/** How a scene is written as glTF. The default needs no extension. */
export interface GltfOptions {
  /** Joins the meshes into one primitive for each material, with a feature id on each vertex. */
  merge?: boolean;
  /** Draws each repeated mesh from one node, with `EXT_mesh_gpu_instancing`. */
  instancing?: boolean;
  /** Quantizes and compresses the geometry, with `EXT_meshopt_compression`. */
  compress?: boolean;
  /** Whether vertices have normals. Default: true. */
  normals?: boolean;
  /** Keeps one vertex for each position of a mesh, and no normals. */
  weld?: boolean;
  /** Applies the transforms to the vertices. */
  worldCoordinates?: boolean;
  /** What nodes are named after. Default: `global-id`. */
  names?: "global-id" | "name" | "step-id" | "class";
  /** Gives vertices texture coordinates, by box projection. */
  uvs?: boolean;
  /** Writes lengths in the IFC file's unit rather than in metres. */
  fileUnits?: boolean;
}

export interface PlanOptions {
  /** How far above each storey it is cut, in metres. Default: 1.2. */
  sectionHeight?: number;
  /** Of these, `work` applies. */
  limits?: Limits;
}

/** A level plane seen from above, or any plane with its normal pointing at the side that is cut away. */
export type Plane = { height: number } | { point: Vector; normal: Vector };

const strings = check.listOf(check.string);

const filterFields = check.fields({
  classes: strings,
  layers: strings,
  attribute: check.string,
  patterns: strings,
  descendants: check.boolean,
});

const filter: check.Check<object | string> = (value, name) => {
  if (typeof value === "string") return value;
  const fields = filterFields(value, name);
  const criterion = Object.keys(fields).filter((key) => key !== "descendants");
  if (["classes", "layers", "attribute patterns"].includes(criterion.sort().join(" "))) return fields;
  throw new TypeError(`${name} must have either classes, or layers, or an attribute and its patterns`);
};

const filters: check.Check<object[]> = (value, name) => {
  const list = check.listOf(filter)(value, name);
  const classes = list.filter((item) => typeof item === "string");
  return [...(classes.length > 0 ? [{ classes }] : []), ...list.filter((item) => typeof item === "object")];
};

const namedOrigin = check.oneOf("automatic", "center-of-placements", "center-of-geometry");

const limits = check.fields({
  // The stack that JavaScript gives to WebAssembly is about 1 MB, whatever the module asks for.
  depth: check.upTo(512),
  // The library's counts stop at the greatest 32-bit number, which must be past the limit.
  triangles: check.upTo(2 ** 32 - 2),
  sceneBytes: check.count,
  work: check.count,
} satisfies check.Checks<Limits>);

const OPTIONS = {
  include: filters,
  exclude: filters,
  openings: check.boolean,
  spaces: check.boolean,
  boundingBoxes: check.boolean,
  subtractOpenings: check.boolean,
  recut: check.boolean,
  tolerance: check.number,
  linearDeflection: check.number,
  angularDeflection: check.number,
  circleSegments: check.uint32,
  edges: check.boolean,
  layers: check.boolean,
  properties: check.boolean,
  materialNames: check.boolean,
  firstLayer: check.boolean,
  spaceTransparency: check.number,
  frame: check.oneOf("world", "site", "building"),
  rotation: check.tuple(4),
  origin: (value, name) =>
    check.isList(value) ? { at: check.vector(value, name) } : { rule: namedOrigin(value, name) },
  offset: check.vector,
  limits,
} satisfies check.Checks<Options>;

/** Checks the last argument of a call. */
function optionsOf(checks: Record<string, check.Check<unknown>>): (options: unknown) => object {
  return (options) => check.fields(checks)(options, "options");
}

/** @internal */
export const checked = {
  open: optionsOf({ encoding: check.string, maxUnzippedBytes: check.count } satisfies check.Checks<OpenOptions>),
  conversion: optionsOf(OPTIONS),
  scene: optionsOf({
    ...OPTIONS,
    onProgress: check.callback,
    signal: check.signal,
  } satisfies check.Checks<SceneOptions>),
  writeBack: optionsOf({ ...OPTIONS, mode: check.oneOf("add", "replace") } satisfies check.Checks<WriteBackOptions>),
  plans: optionsOf({ sectionHeight: check.number, limits } satisfies check.Checks<PlanOptions>),
  gltf: optionsOf({
    merge: check.boolean,
    instancing: check.boolean,
    compress: check.boolean,
    normals: check.boolean,
    weld: check.boolean,
    worldCoordinates: check.boolean,
    names: check.oneOf("global-id", "name", "step-id", "class"),
    uvs: check.boolean,
    fileUnits: check.boolean,
  } satisfies check.Checks<GltfOptions>),
  plane(plane: unknown): [point: Float64Array, normal: Float64Array] {
    const shape = check.fields({ height: check.number, point: check.vector, normal: check.vector });
    const { height, point, normal } = shape(plane, "plane");
    if (height === undefined && point && normal) return [point, normal];
    if (height !== undefined && !point && !normal) return [Float64Array.of(0, 0, height), Float64Array.of(0, 0, 1)];
    throw new TypeError("plane must have either a height, or a point and a normal");
  },
};
