// The loader in Node, which has no `Worker`.

import assert from "node:assert/strict";
import { test } from "node:test";

import { Raycaster, Vector3 } from "three";
import { ReadError } from "voidfill";
import { IfcLoader } from "voidfill/three";

import { serve } from "./harness.js";
import { wallWithWindows } from "./models.js";
import { WALL } from "./project.js";

test("a model is fetched, picked and edited on the calling thread", async (context) => {
  const url = await serve(context, "", { "/wall.ifc": WALL });
  let bytes;
  const model = await new IfcLoader().loadAsync(`${url}/wall.ifc`, ({ loaded }) => (bytes = loaded));
  const ray = new Raycaster(new Vector3(1, 1.2, 5), new Vector3(0, 0, -1));
  assert.deepEqual([bytes, model.elementAt(ray.intersectObject(model)[0]).name], [WALL.length, "Left window"]);
  await model.moveOpening(158, [-0.7, 0, 0]);
  assert.equal(model.elementAt(ray.intersectObject(model)[0]).name, "North wall");
  model.dispose();
  await assert.rejects(model.toGlb(), { name: "AbortError" });
});

test("a bad file and a cancellation reject", async () => {
  const loader = new IfcLoader();
  await assert.rejects(loader.parseAsync(Buffer.from("no model")), ReadError);
  const model = loader.parse(Buffer.from(wallWithWindows(2000)));
  let events = 0;
  model.addEventListener("progress", () => (events++, loader.abort()));
  await assert.rejects(model.ready, { name: "AbortError" });
  assert.deepEqual([events, model.children.length], [1, 0]);
});
