// What calls say about a model besides its geometry. All of it is plain data.

import type { Identity } from "./data.js";

export type Severity = "note" | "warning" | "error";

/** One thing that was wrong with a model, and what was done about it. */
export interface Diagnostic {
  /** A name that never changes, such as `open-host`. */
  readonly code: string;
  readonly severity: Severity;
  /** The element or opening affected, or else the record at fault; `null` for the file as a whole. */
  readonly stepId: number | null;
  readonly globalId: string | null;
  /** The cause. It may quote the file, so do not use it as HTML. */
  readonly message: string;
}

/** What was wrong with a model, and how its hosts were cut. */
export interface Report {
  /** Those of the file as a whole, then those of each element in order of STEP id. */
  readonly diagnostics: readonly Diagnostic[];
  /** How many elements have something to draw. */
  readonly elements: number;
  /** Hosts, counted by what finished them. A host has `failed` if an opening was left uncut. */
  readonly cuts: Readonly<Record<"polygon" | "fallback" | "surface" | "failed", number>>;
  /** How many openings took something from at least one host. */
  readonly openingsCut: number;
  /** How many elements with something to draw fill an opening. */
  readonly fillersPlaced: number;
}

/** How far a conversion has come, in elements. */
export interface Progress {
  readonly done: number;
  readonly total: number;
}

/** One thing that is wrong, or worth knowing, about an opening or a filler. */
export interface Finding {
  /** A name that never changes, such as `opening-misses-host`. */
  readonly code: string;
  readonly severity: Severity;
  /** The elements involved, with the one to correct first. */
  readonly elements: readonly Identity[];
  /** What is wrong and what to do about it. It quotes the file, so do not use it as HTML. */
  readonly message: string;
}

/** What `Model.check` found. */
export interface Audit {
  /** The most severe first. */
  readonly findings: readonly Finding[];
  /** Whether any finding is an error. */
  readonly hasErrors: boolean;
  /** What could not be read or built, and so could not be checked. */
  readonly diagnostics: readonly Diagnostic[];
}

/** The measures of one material layer. */
export interface LayerQuantities {
  /** As an instance's `layer`. */
  readonly index: number;
  readonly material: string | null;
  /** As the file states it, in metres. */
  readonly thickness: number;
  readonly isAir: boolean;
  readonly netVolume: number;
}

/** The measures of one host, in square and cubic metres. One that cannot be known is `null`, and has a remark. */
export interface HostQuantities extends Identity {
  /** How many openings it has, with those of its wholes that reach it. */
  readonly openings: number;
  readonly grossVolume: number | null;
  readonly netVolume: number | null;
  /** The area of the Body's whole surface. */
  readonly grossArea: number | null;
  /** The area of the whole surface that the openings leave, reveals included. */
  readonly netArea: number | null;
  readonly remarks: readonly { readonly code: string; readonly message: string }[];
  /** Empty unless the option `layers` is set. */
  readonly layers: readonly LayerQuantities[];
}

/** What `Model.quantities` measured. */
export interface Quantities {
  /** In order of STEP id. */
  readonly hosts: readonly HostQuantities[];
  /** The same as a table for a spreadsheet. */
  readonly csv: string;
  /** What could not be read, built or cut. */
  readonly diagnostics: readonly Diagnostic[];
}

/** An IFC file with cut shapes in it. */
export interface WrittenIfc {
  /** The file, in the encoding and with the line ends that it had. It is not zipped. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** How many hosts were changed. */
  readonly hosts: number;
  /** What could not be read, built, cut or stored. */
  readonly diagnostics: readonly Diagnostic[];
}

/** A sheet with the plan of each storey. */
export interface Plans {
  /** The SVG document. */
  readonly svg: string;
  /** The height at which each plan is cut, in world coordinates. */
  readonly heights: readonly number[];
  /** A warning if the scene has something to draw, and no plan cuts any of it. */
  readonly diagnostics: readonly Diagnostic[];
}

/** What an edit did to the scene, as STEP ids. */
export interface Change {
  /** The opening that was edited. One that was added gets an id that the file does not use. */
  readonly opening: number;
  /** Elements that were built again, and so may have new meshes. */
  readonly rebuilt: readonly number[];
  /** Elements that have the same meshes at new transforms. */
  readonly moved: readonly number[];
  /** Elements that are gone. */
  readonly removed: readonly number[];
}
