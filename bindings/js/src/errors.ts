// The errors of the package. A bad argument is a plain `TypeError` or `RangeError`.

/** The bytes are not an IFC file that can be read. */
export class ReadError extends Error {
  override readonly name = "ReadError";
}

/** A call passed one of its `limits`, and gave no result. */
export class LimitError extends RangeError {
  override readonly name = "LimitError";
}

/** An opening cannot be edited in that way. The scene is as it was. */
export class EditError extends Error {
  override readonly name = "EditError";
}

/** Faces do not bound a solid, or a boolean could not be done. */
export class SolidError extends Error {
  override readonly name = "SolidError";
}

/** A model needs more memory than WebAssembly has. That model is lost, and others are not affected. */
export class OutOfMemoryError extends RangeError {
  override readonly name = "OutOfMemoryError";
}

/** A bug in voidfill stopped a call. That model is lost, and others are not affected. */
export class InternalError extends Error {
  override readonly name = "InternalError";
}

/** Each class by its name, which is all of it that crosses from WebAssembly or from a worker. */
const CLASSES = {
  TypeError,
  RangeError,
  ReadError,
  LimitError,
  EditError,
  SolidError,
  OutOfMemoryError,
  InternalError,
};

/** An error of the class with this name, or else a plain one that has the name. */
export function namedError(name: string, message: string): Error {
  if (Object.hasOwn(CLASSES, name)) return new CLASSES[name as keyof typeof CLASSES](message);
  return Object.assign(new Error(message), { name });
}
