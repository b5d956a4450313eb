// The public `Product`: the relationships of one product, and its geometry on request.

import type { Element, Identity, Properties } from "./data.js";
import type { Handle } from "./engine.js";
import { lookup } from "./lookup.js";
import { checked, type Options } from "./options.js";
import { ElementSink, withValues } from "./sinks.js";
import type { RustModel } from "./wasm/glue.js";

/** A product as Rust lists it, with STEP ids for the others. */
type Row = [
  identity: Identity,
  parent: number | null,
  children: number[],
  openings: number[],
  hosts: number[],
  fillers: number[],
  fills: number[],
];

/** All the products of a model. @internal */
export class Products {
  readonly model: Handle<RustModel>;
  readonly all: readonly Product[];
  readonly find: (id: number | string) => Product | undefined;

  constructor(model: Handle<RustModel>) {
    this.model = model;
    this.all = (JSON.parse(model.call((model) => model.products())) as Row[]).map((row) => new Product(this, row));
    this.find = lookup(this.all);
  }
}

/** A wall, an opening, a storey or any other product as the file describes it, whether or not a scene has it. */
export class Product implements Identity {
  /** The number after `#` in the file. */
  readonly stepId: number;
  /** The GlobalId, or an empty string if the file gives none. */
  readonly globalId: string;
  /** The class as the standard spells it, such as `IfcWallStandardCase`. */
  readonly ifcClass: string;
  /** The name that its author gave it. */
  readonly name: string | null;
  readonly #products: Products;
  readonly #row: Row;

  /** Use `Model.products`. @internal */
  constructor(products: Products, row: Row) {
    [this.#products, this.#row] = [products, row];
    ({ stepId: this.stepId, globalId: this.globalId, ifcClass: this.ifcClass, name: this.name } = row[0]);
  }

  /** What is above it in the spatial tree: its whole, the host that it voids, or the structure that contains it. */
  get parent(): Product | null {
    return this.#row[1] === null ? null : (this.#products.find(this.#row[1]) ?? null);
  }

  /** The products whose `parent` it is. */
  get children(): Product[] {
    return this.#others(this.#row[2]);
  }

  /** The openings that void it: its own, then those of the wholes that it is part of. */
  get openings(): Product[] {
    return this.#others(this.#row[3]);
  }

  /** The elements that this opening voids. The standard allows one, and some files have more. */
  get hosts(): Product[] {
    return this.#others(this.#row[4]);
  }

  /** The doors, windows or other elements that fill this opening. */
  get fillers(): Product[] {
    return this.#others(this.#row[5]);
  }

  /** The openings that it fills. The standard allows one, and some files have more. */
  get fills(): Product[] {
    return this.#others(this.#row[6]);
  }

  /** Its property and quantity sets, its type and its materials. No geometry is built. */
  get properties(): Properties {
    const json = this.#products.model.call((model) => model.properties(this.stepId));
    return withValues(JSON.parse(json) as Properties);
  }

  /** Converts it alone, with no opening cut. For an opening, this is its own solid. Filters do not apply. */
  body(options: Options = {}): Element {
    return this.#convert(options, false);
  }

  /** Converts it alone, with its openings cut. Filters do not apply. */
  mesh(options: Options = {}): Element {
    return this.#convert(options, true);
  }

  #convert(options: Options, isCut: boolean): Element {
    const [fields, sink] = [checked.conversion(options), new ElementSink()];
    this.#products.model.call((model) => model.element(this.stepId, isCut, fields, sink));
    return sink.take()[0] as Element;
  }

  #others(stepIds: number[]): Product[] {
    return stepIds.flatMap((stepId) => this.#products.find(stepId) ?? []);
  }
}
