// Checks the types of arguments, since WebAssembly would turn a wrong one into a number in silence. The library itself
// checks their ranges.

/** Gives `value` in the form that WebAssembly takes, or throws an error that calls it `name`. */
export type Check<T> = (value: unknown, name: string) => T;

/** The error for a value that is not of the `expected` type. */
export function wrongType(value: unknown, name: string, expected: string): TypeError {
  let found = typeof value === "string" ? JSON.stringify(value.slice(0, 40)) : `a ${typeof value}`;
  if (typeof value === "number" || typeof value === "boolean" || value == null) found = String(value);
  else if (Array.isArray(value)) found = `an array of ${value.length}`;
  else if (typeof value === "object") found = `an object of class ${value.constructor?.name}`;
  return new TypeError(`${name} must be ${expected}, not ${found}`);
}

function satisfying<T>(expected: string, test: (value: unknown) => value is T): Check<T> {
  return (value, name) => {
    if (!test(value)) throw wrongType(value, name, expected);
    return value;
  };
}

export const boolean = satisfying("true or false", (value) => typeof value === "boolean");
export const number = satisfying("a number", (value) => typeof value === "number");
export const string = satisfying("a string", (value) => typeof value === "string");
export const callback = satisfying("a function", (value) => typeof value === "function");
export const signal = satisfying("an AbortSignal", (value) => value instanceof AbortSignal);

/** A whole number from zero to `max`. */
export function upTo(max: number): Check<number> {
  return (value, name) => {
    const count = number(value, name);
    if (Number.isInteger(count) && count >= 0 && count <= max) return count;
    throw new RangeError(`${name} must be a whole number from 0 to ${max}, not ${count}`);
  };
}

export const uint32 = upTo(2 ** 32 - 1);
export const count = upTo(Number.MAX_SAFE_INTEGER);

export function oneOf<const T extends string>(...choices: T[]): Check<T> {
  return (value, name) => {
    const choice = choices.find((choice) => choice === value);
    if (choice === undefined) throw wrongType(value, name, `one of "${choices.join('", "')}"`);
    return choice;
  };
}

/** Whether it is an array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

export function listOf<T>(check: Check<T>): Check<T[]> {
  return (value, name) => {
    if (!isList(value)) throw wrongType(value, name, "an array");
    return Array.from(value, (item, index) => check(item, `${name}[${index}]`));
  };
}

/** Any count of numbers that is a multiple of `group`. */
export function numbers(group: number): Check<Float64Array> {
  return (value, name) => {
    const isTyped = value instanceof Float64Array || value instanceof Float32Array;
    const list = Float64Array.from(isTyped ? value : listOf(number)(value, name));
    if (list.length % group !== 0)
      throw new RangeError(`${name} has ${list.length} numbers, not a multiple of ${group}`);
    return list;
  };
}

/** Exactly `length` finite numbers. */
export function tuple(length: number): Check<Float64Array> {
  return (value, name) => {
    if (!isList(value) || value.length !== length) throw wrongType(value, name, `an array of ${length} numbers`);
    const list = numbers(1)(value, name);
    if (!list.every(Number.isFinite)) throw new RangeError(`${name} must be finite, not [${list.join(", ")}]`);
    return list;
  };
}

export const vector = tuple(3);

/** Allows for the rounding in a matrix that was inverted or composed. */
const ROUNDING = 1e-9;

/** An affine matrix, column by column. One that is given row by row has its translation in the last row. */
export const transform: Check<Float64Array> = (value, name) => {
  const matrix = tuple(16)(value, name);
  const lastRow = matrix.filter((_, index) => index % 4 === 3);
  if (lastRow.every((entry, column) => Math.abs(entry - (column === 3 ? 1 : 0)) <= ROUNDING)) return matrix;
  throw new RangeError(`${name} must be given column by column, with a last row of 0, 0, 0, 1`);
};

export const indices: Check<Uint32Array> = (value, name) =>
  value instanceof Uint32Array ? value : Uint32Array.from(listOf(uint32)(value, name));

/** A STEP id or a GlobalId. */
export const id = satisfying(
  "a STEP id or a GlobalId",
  (value) => typeof value === "number" || typeof value === "string",
);

/** A check for each field of `T`. */
export type Checks<T> = { readonly [Key in keyof Required<T>]: Check<unknown> };

/** Whether it inherits from `Object`, of any frame, or from nothing. What another object inherits would be missed. */
function isPlainObject(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** An object with no other fields than these, each of which may be `undefined`. */
export function fields<C extends Record<string, Check<unknown>>>(
  checks: C,
): Check<{ [Key in keyof C]?: ReturnType<C[Key]> }> {
  return (value, name) => {
    if (!isPlainObject(value)) throw wrongType(value, name, "a plain object");
    const checked = Object.entries(value).flatMap(([key, field]) => {
      const check = Object.hasOwn(checks, key) ? checks[key] : undefined;
      if (!check) throw new TypeError(`${name} has no field ${key}; its fields are ${Object.keys(checks).join(", ")}`);
      return field === undefined ? [] : [[key, check(field, `${name}.${key}`)]];
    });
    return Object.fromEntries(checked) as { [Key in keyof C]?: ReturnType<C[Key]> };
  };
}
