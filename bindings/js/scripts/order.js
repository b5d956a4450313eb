// Orders the functions of a module so that it compresses well. gzip finds a repeat only within 32 KiB, and generic code
// gives many functions that are nearly the same, so each next function is the one most like those just before it.

const [IMPORT_SECTION, CODE_SECTION] = [2, 10];
/** Functions are compared by their runs of this many bytes. */
const RUN_BYTES = 6;
/** A run that is in more functions than this is always within reach, and says nothing. */
const MAX_HOLDERS = 40;
/** How far back a function still counts, which leaves room in gzip's window for the next. */
const WINDOW_BYTES = 26_000;
/** Added to a function's count of runs, so that the shortest do not always seem the most alike. */
const DAMPING = 40;

/**
 * The module with a section that names each function by its place in the order. wasm-opt can sort by those names.
 * @param {Buffer} module It must have no names yet, import only functions, and have those most called first.
 */
export function withOrderAsNames(module) {
  const { imports, bodies } = functionsOf(module);
  // The functions whose index takes one byte stay where they are.
  const staying = 128 - imports;
  const order = [
    ...bodies.slice(0, staying).keys(),
    ...similarityOrder(bodies.slice(staying)).map((at) => staying + at),
  ];
  const places = new Array(bodies.length);
  order.forEach((index, place) => (places[index] = String(place).padStart(6, "0")));
  const names = places.flatMap((place, index) => [...leb128(imports + index), ...sized([...Buffer.from(place)])]);
  const section = [...sized([...Buffer.from("name")]), 1, ...sized([...leb128(places.length), ...names])];
  return Buffer.concat([module, Buffer.from([0, ...sized(section)])]);
}

/**
 * @param {number} value
 * @returns {number[]}
 */
const leb128 = (value) => (value < 128 ? [value] : [(value & 127) | 128, ...leb128(value >>> 7)]);

/** @param {number[]} bytes */
const sized = (bytes) => [...leb128(bytes.length), ...bytes];

/** @param {Buffer} module */
function functionsOf(module) {
  let [at, imports] = [8, 0];
  /** @returns {number} */
  const integer = () => {
    const byte = module.readUInt8(at++);
    return byte < 128 ? byte : byte - 128 + 128 * integer();
  };
  const body = () => {
    const size = integer();
    return module.subarray(at, (at += size));
  };
  for (;;) {
    const [section, size] = [integer(), integer()];
    const end = at + size;
    if (section === IMPORT_SECTION) imports = integer();
    if (section === CODE_SECTION) return { imports, bodies: Array.from({ length: integer() }, body) };
    at = end;
  }
}

/**
 * @typedef {{ holders: Candidate[], inWindow: number }} Run
 * @typedef {{ index: number, bytes: number, runs: Run[], weight: number, shared: number }} Candidate
 * `shared` counts the runs of a function that are in the window.
 */

/** @param {Buffer[]} bodies */
function candidatesOf(bodies) {
  /** @type {Map<number, Run>} */
  const runs = new Map();
  const candidates = bodies.map((body, index) => {
    /** @type {Candidate} */
    const candidate = { index, bytes: body.length, runs: [], weight: 0, shared: 0 };
    for (let at = 0; at + RUN_BYTES <= body.length; at++) {
      const key = body.readUIntLE(at, RUN_BYTES);
      let run = runs.get(key);
      if (!run) runs.set(key, (run = { holders: [], inWindow: 0 }));
      if (run.holders.at(-1) === candidate) continue;
      run.holders.push(candidate);
      candidate.runs.push(run);
    }
    candidate.weight = 1 / (candidate.runs.length + DAMPING);
    return candidate;
  });
  for (const each of candidates) each.runs = each.runs.filter(({ holders }) => holders.length <= MAX_HOLDERS);
  return candidates;
}

/** @param {Buffer[]} bodies */
function similarityOrder(bodies) {
  const left = new Set(candidatesOf(bodies));
  /** @type {Candidate[]} */
  const window = [];
  let windowBytes = 0;
  /**
   * @param {Candidate} candidate
   * @param {1 | -1} step Whether it enters the window or leaves it.
   */
  const count = (candidate, step) => {
    windowBytes += step * candidate.bytes;
    for (const run of candidate.runs) {
      const wasIn = run.inWindow > 0;
      run.inWindow += step;
      if (wasIn !== run.inWindow > 0) run.holders.forEach((holder) => (holder.shared += step));
    }
  };
  return bodies.map(() => {
    const next = [...left].reduce((a, b) => (b.shared * b.weight > a.shared * a.weight ? b : a));
    left.delete(next);
    window.push(next);
    count(next, 1);
    while (windowBytes > WINDOW_BYTES) window.splice(0, 1).forEach((oldest) => count(oldest, -1));
    return next.index;
  });
}
