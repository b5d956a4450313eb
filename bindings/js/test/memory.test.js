import assert from "node:assert/strict";
import { test } from "node:test";

import { InternalError, open, Solid } from "voidfill";

import { assertSolid, CUT, inNode, meshesOf, openWall, WALL, wallText } from "./support.js";

test("arrays stay valid when memory grows, and after the model is freed", async () => {
  const model = await openWall();
  const scene = model.scene();
  model.free();
  // The next model reuses the instance, and makes it grow.
  const large = await open(Buffer.from(wallText({ more: " ".repeat(50 << 20) })));
  assertSolid(meshesOf(scene.element(WALL)), CUT);
  assert.throws(() => scene.toGlb(), /the scene has been freed/);
  model.free();
  scene.free();
  assertSolid(meshesOf(large.scene().element(WALL)), CUT);
});

test("`using` can free a model", async () => {
  const model = await openWall();
  model[Symbol.dispose]();
  assert.throws(() => model.scene(), /the model has been freed/);
});

test("200 models fit, one after another, in memory that holds only a few", () => {
  const hosts = inNode(
    ["--wasm-max-mem-pages=256"],
    `import { open } from "voidfill";
    import { asset } from "./support.js";
    const { Instance } = WebAssembly;
    let [instances, hosts] = [0, 0];
    WebAssembly.Instance = class extends Instance { id = instances++; };
    for (let round = 0; round < 200; round++) {
      const model = await open(asset("house.ifc"));
      hosts += model.scene({ properties: true }).report.cuts.polygon;
      model.free();
    }
    console.log(JSON.stringify([instances, hosts]));`,
  );
  assert.deepEqual(hosts, [1, 200 * 15]);
});

test("a freed model's instance is collected, although its scene is kept", () => {
  const alive = inNode(
    ["--expose-gc"],
    `import { setTimeout } from "node:timers/promises";
    import { openWall } from "./support.js";
    const [{ Instance }, memories] = [WebAssembly, []];
    WebAssembly.Instance = class extends Instance { id = memories.push(new WeakRef(this.exports.memory)); };
    const models = [await openWall(), await openWall(), await openWall()];
    const kept = models.map((model) => [model.scene(), model.edit(), model.products]);
    models.slice(1).forEach((model) => model.free());
    await setTimeout();
    gc();
    console.log(JSON.stringify([kept.length, memories.map((memory) => memory.deref() !== undefined)]));`,
  );
  assert.deepEqual(alive, [3, [true, false, false]]);
});

test("a model that does not fit in memory gets a clear error, and others are not affected", () => {
  const [reading, converting, lost, cut] = inNode(
    ["--wasm-max-mem-pages=256"],
    `import { openWall } from "./support.js";
    const thrown = (call) => (async () => call())().catch(String);
    const [other, doomed] = [await openWall(), await openWall({ more: \`
      #50=IFCCOLUMN('ball',$,$,$,$,#9,#51,$,$);#51=IFCPRODUCTDEFINITIONSHAPE($,$,(#52));
      #52=IFCSHAPEREPRESENTATION(#4,'Body','CSG',(#53));#53=IFCSPHERE(#6,1.);\` })];
    console.log(JSON.stringify([
      await thrown(() => openWall({ more: " ".repeat(20 << 20) })),
      await thrown(() => doomed.scene({ circleSegments: 1000 })),
      await thrown(() => doomed.scene()),
      [other, await openWall()].map((model) => model.scene().report.openingsCut),
    ]));
    doomed.free();`,
  );
  assert.match(reading, /^OutOfMemoryError: the model is too large/);
  assert.equal(converting, reading);
  assert.match(lost, /the model was lost: the model is too large/);
  assert.deepEqual(cut, [1, 1]);
});

test("a panic is an error with its message, and costs only its own instance", async () => {
  const model = await openWall();
  // No known input causes one, so this goes behind the checks of arguments.
  const { Engine } = await import(new URL("engine.js", import.meta.resolve("voidfill")));
  const engine = Engine.acquire();
  assert.throws(
    () => engine.call(({ RustSolid }) => RustSolid.cuboid([], [])),
    (error) => error instanceof InternalError && /index out of bounds/.test(error.message),
  );
  engine.release();
  for (const each of [model, await openWall()]) assertSolid(meshesOf(each.scene().element(WALL)), CUT);
  assert.equal(Solid.cuboid([0, 0, 0], [1, 2, 3]).volume, 6);
});
