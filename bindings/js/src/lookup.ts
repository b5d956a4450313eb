// Finds products or elements by either of their ids.

import * as check from "./checks.js";
import type { Link } from "./data.js";

/** A function that gives the item with a STEP id or a GlobalId: the first, if the file repeats it. */
export function lookup<T extends Link>(items: readonly T[]): (id: number | string) => T | undefined {
  const table = new Map<number | string, T>();
  for (const item of items) {
    table.set(item.stepId, item);
    if (!table.has(item.globalId)) table.set(item.globalId, item);
  }
  return (id) => table.get(check.id(id, "id"));
}
