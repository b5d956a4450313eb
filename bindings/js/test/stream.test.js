import assert from "node:assert/strict";
import { test } from "node:test";

import { open } from "voidfill";

import { asset, measure, meshesOf, near } from "./support.js";

const model = await open(asset("house.ifc"));
const scene = model.scene();

test("a stream gives what a scene has, with its progress", () => {
  const counts = [];
  const report = model.stream((element, { done, total }) => {
    counts.push(done);
    assert.equal(total, scene.elements.length);
    const expected = scene.element(element.stepId);
    assert.equal(element.globalId, expected.globalId);
    near(measure(meshesOf(element)).area, measure(meshesOf(expected)).area, 1e-3);
  });
  assert.deepEqual(
    counts,
    scene.elements.map((_, index) => index + 1),
  );
  assert.deepEqual(report, scene.report);
});

test("a stream shares the meshes of mapped items", () => {
  const meshes = [];
  model.stream((element) => meshes.push(...meshesOf(element)));
  assert.ok(new Set(meshes).size < meshes.length);
});

const calls = { scene: (options) => model.scene(options), stream: (options) => model.stream(() => {}, options) };

for (const [name, call] of Object.entries(calls)) {
  test(`a signal stops ${name}, and the next call works`, () => {
    const [controller, counts] = [new AbortController(), []];
    const onProgress = ({ done }) => counts.push(done) === 3 && controller.abort();
    assert.throws(() => call({ signal: controller.signal, onProgress }), { name: "AbortError" });
    assert.deepEqual(counts, [1, 2, 3]);
    assert.throws(() => call({ signal: controller.signal, onProgress }), { name: "AbortError" });
    assert.equal(counts.length, 3);
    assert.deepEqual(model.scene().report, scene.report);
  });

  test(`an error in a callback of ${name} is thrown as it is`, () => {
    const error = new Error("mine");
    const onProgress = () => {
      throw error;
    };
    assert.throws(
      () => call({ onProgress }),
      (thrown) => thrown === error,
    );
    assert.deepEqual(model.scene().report, scene.report);
  });
}

test("a callback may use the model, or free it", async () => {
  const own = await open(asset("house.ifc"));
  const report = own.stream((element, { done }) => {
    if (done < 30) assert.deepEqual(own.product(element.stepId).mesh().bounds, element.bounds);
    else own.free();
  });
  assert.deepEqual(report, scene.report);
  assert.throws(() => own.scene(), /the model has been freed/);
});
