// What a conversion gives. All of it is plain data that JavaScript owns: it outlives its model, is not changed by a
// later call, and can be posted to another thread.

import type { Diagnostic } from "./reports.js";

/** A point or a direction. Lengths are in metres, and z is up. */
export type Vector = readonly [x: number, y: number, z: number];

/** A 4×4 matrix as 16 numbers, column by column, so that the translation is at 12, 13 and 14. */
export type Transform = Float64Array;

/** A box whose edges follow the axes. */
export interface Bounds {
  readonly min: Vector;
  readonly max: Vector;
}

/** Indexed triangles of one material, in a frame near to them so that 32-bit floats are precise. */
export interface Mesh {
  /** Three numbers for each vertex. A position is repeated, bit for bit, for each normal that it has. */
  readonly positions: Float32Array<ArrayBuffer>;
  /** The unit normal of each vertex: sharp at edges, and smooth over curved faces. */
  readonly normals: Float32Array<ArrayBuffer>;
  /** Three vertices for each triangle, anticlockwise seen from outside. */
  readonly indices: Uint32Array<ArrayBuffer>;
  /** Two vertices for each crease and rim. It is empty unless the option `edges` is set. */
  readonly edges: Uint32Array<ArrayBuffer>;
  /** The box around the positions. */
  readonly bounds: Bounds;
  /** Whether it holds an open surface, whose back can be seen and must not be culled. */
  readonly twoSided: boolean;
}

/** Red, green, blue and opacity, each from 0 to 1. */
export type Color = readonly [red: number, green: number, blue: number, opacity: number];

/** The appearance of an instance, in the terms of glTF's metallic-roughness model. */
export interface Material {
  /** The name of the style, or of the class whose default it is. It may be empty. */
  readonly name: string;
  /** As the file gives it, which is in sRGB. */
  readonly color: Color;
  /** The same in linear light, as a shader needs it. */
  readonly linearColor: Color;
  readonly roughness: number;
  readonly metallic: number;
}

/** One mesh, with a material, at one place. */
export interface Instance {
  /** Instances of repeated geometry have the same object. */
  readonly mesh: Mesh;
  readonly material: Material;
  /** From the mesh's frame to IFC world coordinates. It may scale evenly, but never mirrors, stretches or shears. */
  readonly transform: Transform;
  /** Where the mesh is in the scene's `meshes`. A stream numbers meshes in order of arrival. */
  readonly meshIndex: number;
  /** Where the material is in the scene's `materials`. */
  readonly materialIndex: number;
  /** The index of its material layer, if the option `layers` is set and the element was sliced. */
  readonly layer: number | null;
}

/** The two ids of a product, which need not be in the scene itself. */
export interface Link {
  /** The number after `#` in the file. */
  readonly stepId: number;
  /** The GlobalId, or an empty string if the file gives none. */
  readonly globalId: string;
}

/** What names a product or a type. */
export interface Identity extends Link {
  /** The class as the standard spells it, such as `IfcWallStandardCase`. */
  readonly ifcClass: string;
  /** The name that its author gave it. */
  readonly name: string | null;
}

/** How a door, a window or another filler sits in its opening. */
export interface Filling {
  readonly opening: Link;
  /** The element that the opening voids: the first, if it voids several. */
  readonly host: Link | null;
  /** The filler's placement relative to the opening's. */
  readonly transform: Transform;
}

/** A product of the model: its identity, its placement, its relationships, and what to draw for it. */
export interface Element extends Identity {
  /** The STEP id of the element above it in the spatial tree: the whole that it is part of, or its storey. */
  readonly parent: number | null;
  /** Its placement in the world. Its instances have this applied already. */
  readonly transform: Transform;
  /** What to draw. A storey or an assembly most often has nothing. */
  readonly instances: readonly Instance[];
  /** A box around its instances in world coordinates, if it has any. */
  readonly bounds: Bounds | null;
  /** The openings that void it: its own, then those that it was cut with as a part of a whole. */
  readonly openings: readonly Link[];
  /** The opening that it fills. */
  readonly filling: Filling | null;
  /** What cut its openings, if any was cut. */
  readonly kernel: "polygon" | "fallback" | "surface" | null;
  /** Present if the option `properties` is set. */
  readonly properties: Properties | null;
  /** What was wrong with it or with its openings. */
  readonly diagnostics: readonly Diagnostic[];
}

/** A value as the file gives it, with no conversion of units. An integer too large for a number is a string. */
export type PropertyValue =
  null | boolean | number | string | readonly PropertyValue[] | { readonly [name: string]: PropertyValue };

export interface Property {
  readonly name: string;
  readonly value: PropertyValue;
  /** The type of the value, or of a list's first, in capitals: `IFCLABEL`, `IFCLENGTHMEASURE`. */
  readonly valueType: string | null;
  /** Its own unit, such as `MILLIMETRE`. A measure with none is in the project's. */
  readonly unit: string | null;
}

/** A property set, a quantity set, or a predefined set such as `IfcDoorLiningProperties`. */
export interface PropertySet {
  readonly stepId: number;
  readonly ifcClass: string;
  /** Its name, or its class if it has none. */
  readonly name: string;
  readonly properties: readonly Property[];
}

/** The material of a product, or that of one of its layers, constituents or profiles. */
export interface ProductMaterial {
  /** The STEP id of the `IfcMaterial`. A layer, such as an air gap, need not have one. */
  readonly stepId: number | null;
  readonly name: string | null;
  readonly category: string | null;
  /** The name of the layer, the constituent or the profile. */
  readonly memberName: string | null;
  /** The thickness of a layer, in metres. */
  readonly thickness: number | null;
  /** A constituent's share of the whole. */
  readonly fraction: number | null;
}

/** The property and quantity sets of a product, with its type and its materials. */
export interface Properties {
  /** Each value by the names of its set and its property: `values.Pset_WallCommon?.IsExternal`. */
  readonly values: Readonly<Record<string, Readonly<Record<string, PropertyValue>>>>;
  /** The sets of its type, then its own. Sets of one name are joined, and its own values override its type's. */
  readonly sets: readonly PropertySet[];
  readonly type: Identity | null;
  /** Its materials, or else its type's, in the file's order. */
  readonly materials: readonly ProductMaterial[];
  /** What was wrong with the records that all this was read from. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Where the model lies on a map, in the numbers of the file. To apply them, use the scene's `toMap`. */
export interface MapConversion {
  readonly eastings: number;
  readonly northings: number;
  readonly orthogonalHeight: number;
  readonly xAxisAbscissa: number;
  readonly xAxisOrdinate: number;
  readonly scale: number;
  /** The name of the map's coordinate reference system, such as `EPSG:25832`. */
  readonly crs: string | null;
}

/** Where a ray meets an element. */
export interface Hit {
  readonly element: Element;
  /** The material layer that is hit, if the element was sliced. */
  readonly layer: number | null;
  /** In world coordinates. */
  readonly point: Vector;
  /** The outward unit normal of the triangle. It points along the ray where the back of a face is hit. */
  readonly normal: Vector;
  /** From the ray's origin, in metres. */
  readonly distance: number;
}

/** Where a plane cuts one instance, in the plane's coordinates. */
export interface SectionPart {
  /** Its index in the element's `instances`. */
  readonly instance: number;
  /** The `materialIndex` of that instance. */
  readonly materialIndex: number;
  /** The x and y of each corner, one ring after another. Outlines run anticlockwise and holes clockwise. */
  readonly points: Float64Array<ArrayBuffer>;
  /** The count of corners at which each ring ends, and the next begins. A ring does not repeat its first corner. */
  readonly ringEnds: Uint32Array<ArrayBuffer>;
  /** The cap, which fills the rings: three corners for each triangle, anticlockwise. */
  readonly indices: Uint32Array<ArrayBuffer>;
  /** The polylines, as x and y, along which an open surface is cut without enclosing anything. */
  readonly lines: readonly Float64Array<ArrayBuffer>[];
  /** The area of the cap, in square metres. */
  readonly area: number;
}

/** Where a plane cuts one element. */
export interface ElementSection {
  readonly stepId: number;
  /** One for each instance that is cut. */
  readonly parts: readonly SectionPart[];
  /** The sum of the areas of its parts. */
  readonly area: number;
}

/** Where a plane cuts a scene. */
export interface Section {
  /** From (x, y, 0) in the plane to the world. x is level and runs to the viewer's right, and y runs up. */
  readonly transform: Transform;
  /** In order of STEP id. */
  readonly elements: readonly ElementSection[];
}
