// The public `Solid`: booleans without IFC.

import * as check from "./checks.js";
import type { Bounds, Mesh, Vector } from "./data.js";
import { Engine, Handle, makeDisposable } from "./engine.js";
import { ElementSink, toBounds } from "./sinks.js";
import type { Exports, RustSolid } from "./wasm/glue.js";

export interface BooleanOptions {
  /** The distance within which faces are flush, in metres. Default: 0.0001. */
  tolerance?: number;
}

export interface MeshOptions {
  /** The point that is moved to (0, 0, 0) before positions are rounded to 32 bits. Give one for a solid far out. */
  origin?: Vector;
  /** Whether the mesh has its `edges`. Default: false. */
  edges?: boolean;
}

const booleanOptions = check.fields({ tolerance: check.number } satisfies check.Checks<BooleanOptions>);
const meshOptions = check.fields({ origin: check.vector, edges: check.boolean } satisfies check.Checks<MeshOptions>);

/** The instance that all solids share, so that any two can be combined. */
let shared: Engine | undefined;

/**
 * A closed solid with planar faces, in metres. It may be concave, hollow, in several parts, or empty, and it never
 * changes. `init` or `open` must have finished before one is made.
 */
export class Solid {
  readonly #handle: Handle<RustSolid>;

  private constructor(engine: Engine, make: (exports: Exports) => RustSolid) {
    this.#handle = new Handle(engine, engine.call(make), "solid");
  }

  static #make(make: (exports: Exports) => RustSolid): Solid {
    if (!shared || shared.isLost) shared = Engine.create();
    return new Solid(shared, make);
  }

  /** The box between two opposite corners. */
  static cuboid(a: Vector, b: Vector): Solid {
    const corners = [check.vector(a, "a"), check.vector(b, "b")] as const;
    return Solid.#make(({ RustSolid }) => RustSolid.cuboid(...corners));
  }

  /**
   * The solid with three numbers for each position and three indices for each triangle. Near positions are welded,
   * faces are turned outward, and what overlaps itself is united. It throws a `SolidError` if the faces leave a gap.
   */
  static fromTriangles(positions: ArrayLike<number>, indices: ArrayLike<number>): Solid {
    const [points, corners] = [check.numbers(3)(positions, "positions"), check.indices(indices, "indices")];
    return Solid.#make(({ RustSolid }) => RustSolid.fromTriangles(points, corners));
  }

  /** As `fromTriangles`, with a list of indices for each planar polygon, which may be concave. */
  static fromPolygons(positions: ArrayLike<number>, polygons: readonly ArrayLike<number>[]): Solid {
    const points = check.numbers(3)(positions, "positions");
    const faces = check.listOf(check.indices)(polygons, "polygons");
    const corners = Uint32Array.from(faces.flatMap((face) => [...face]));
    const lengths = Uint32Array.from(faces, (face) => face.length);
    return Solid.#make(({ RustSolid }) => RustSolid.fromPolygons(points, corners, lengths));
  }

  /** A copy under an affine transform that does not flatten it, given column by column. */
  transformed(transform: ArrayLike<number>): Solid {
    const [matrix, { engine, object }] = [check.transform(transform, "transform"), this.#handle.content];
    return new Solid(engine, () => object.transformed(matrix));
  }

  /** What is in this solid and in none of `others`. An empty result is not an error. */
  subtract(others: Solid | readonly Solid[], options: BooleanOptions = {}): Solid {
    return this.#combine("subtract", others, options);
  }

  /** What is in this solid or in any of `others`. */
  unite(others: Solid | readonly Solid[], options: BooleanOptions = {}): Solid {
    return this.#combine("unite", others, options);
  }

  /** What is in this solid and in all of `others`. */
  intersect(others: Solid | readonly Solid[], options: BooleanOptions = {}): Solid {
    return this.#combine("intersect", others, options);
  }

  get isEmpty(): boolean {
    return this.#handle.call((solid) => solid.isEmpty());
  }

  /** In cubic metres. */
  get volume(): number {
    return this.#handle.call((solid) => solid.volume());
  }

  /** The area of the surface, in square metres. */
  get area(): number {
    return this.#handle.call((solid) => solid.area());
  }

  /** The box around it, unless it is empty. */
  get bounds(): Bounds | null {
    return toBounds(this.#handle.call((solid) => solid.bounds()));
  }

  /** Its exact surface, as shared positions and three indices for each triangle. */
  toTriangles(): { positions: Float64Array; indices: Uint32Array } {
    return this.#handle.call((solid) => {
      const triangles = solid.toTriangles();
      return { positions: triangles.positions(), indices: triangles.intoIndices() };
    });
  }

  /** Its surface with normals, ready for a GPU, unless it is empty. */
  mesh(options: MeshOptions = {}): Mesh | null {
    const [{ origin = new Float64Array(3), edges = false }, sink] = [
      meshOptions(options, "options"),
      new ElementSink(),
    ];
    this.#handle.call((solid) => solid.mesh(origin, edges, sink));
    return sink.meshes[0] ?? null;
  }

  /** Frees its memory at once, rather than when it is collected. */
  free(): void {
    this.#handle.free();
  }

  declare [Symbol.dispose]: () => void;

  #combine(operation: string, others: Solid | readonly Solid[], options: BooleanOptions): Solid {
    const [{ tolerance }, { engine, object }] = [booleanOptions(options, "options"), this.#handle.content];
    const operand: check.Check<RustSolid> = (other, name) => {
      if (!(other instanceof Solid)) throw check.wrongType(other, name, "a Solid");
      return other.#handle.content.object;
    };
    const operands = check.isList(others) ? check.listOf(operand)(others, "others") : [operand(others, "others")];
    return new Solid(engine, ({ Operands }) => {
      const list = new Operands();
      operands.forEach((other) => list.push(other));
      return object.combine(operation, list, tolerance);
    });
  }
}

makeDisposable(Solid);
