// What the loader's group holds and draws, and how it is picked, edited and disposed.

/* global boxOf, IfcLoader, load, shoot, THREE, volumeOf */

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertNear, serve, useBrowser, workersEnded } from "./harness.js";
import { FAR_WALL, WALL_WITH_SHEET, wallWithWindows } from "./models.js";
import { createProject } from "./project.js";

const root = createProject({ isBundled: false });
const openPage = useBrowser();

/** The box around `wall.ifc` with y up, as its least and its greatest corner. */
const WALL_BOX = [-0.39, -0.25, -0.39, 3.4, 2.6, 1.2];

function addHelpers() {
  window.load = (url, options = {}) => new IfcLoader().setOptions(options).loadAsync(url);
  window.shoot = (model, from, along = [0, 0, -1]) =>
    new THREE.Raycaster(new THREE.Vector3(...from), new THREE.Vector3(...along)).intersectObject(model)[0];
  window.boxOf = (model) => {
    const { min, max } = new THREE.Box3().setFromObject(model);
    return [...min, ...max];
  };
  window.volumeOf = (model, stepId) => {
    const positions = model.geometryOf([stepId]).getAttribute("position");
    let volume = 0;
    for (let first = 0; first < positions.count; first += 3) {
      const { a, b, c } = new THREE.Triangle().setFromAttributeAndIndices(positions, first, first + 1, first + 2);
      volume += a.dot(b.cross(c)) / 6;
    }
    return volume;
  };
}

async function open(context, routes) {
  const page = await openPage(context, await serve(context, root, routes));
  await page.evaluate(addHelpers);
  return page;
}

test("a model has y up, its volumes, and one object for each material", async (context) => {
  const page = await open(context);
  const found = await page.evaluate(async () => {
    const model = await load("wall.ifc");
    const looks = model.children.map(({ material: { name, color, transparent, depthWrite } }) => {
      return `${name} ${color.getHexString()} ${transparent} ${depthWrite}`;
    });
    return { box: boxOf(model), copy: boxOf(model.clone()), volume: volumeOf(model, 77), origin: model.origin, looks };
  });
  assertNear(found.box, WALL_BOX);
  assertNear(found.copy, WALL_BOX);
  assertNear(found.volume, 2.63133);
  assert.deepEqual(found.origin, [0, 0, 0]);
  assert.equal(new Set(found.looks).size, found.looks.length);
  assert.ok(found.looks.includes("Plaster f5f2eb false true"), String(found.looks));
  assert.match(found.looks.join(), /Glass \w{6} true false/);
});

test("a hit gives its element and layer, wherever the group is, and edges are never hit", async (context) => {
  const page = await open(context);
  const found = await page.evaluate(async () => {
    const options = { layers: true, edges: true, properties: true, exclude: ["IfcSlab"] };
    const [model, other] = [await load("wall.ifc", options), await load("wall.ifc")];
    model.position.x = 100;
    model.updateMatrixWorld();
    const hits = [0.015, 0.09, 0.27].map((y) => shoot(model, [101.75, 9, -y], [0, -1, 0]));
    return {
      layers: hits.map((hit) => `${model.elementAt(hit).stepId} ${model.instanceAt(hit).layer}`),
      rating: model.elementAt(hits[0]).properties.values.Pset_WallCommon.FireRating,
      lines: model.children.filter(({ material }) => material === model.edgeMaterial).length,
      misses: [model.elementAt(shoot(model, [101.75, 2.7, 5])), other.elementAt(hits[0]), model.elements.get(203)],
    };
  });
  const misses = [undefined, undefined, undefined];
  assert.deepEqual(found, { layers: ["77 0", "77 1", "77 2"], rating: "REI 90", lines: 1, misses });
});

test("an open surface is hit from both sides", async (context) => {
  const page = await open(context, { "/sheet.ifc": WALL_WITH_SHEET });
  const names = await page.evaluate(async () => {
    const model = await load("sheet.ifc");
    return [1, -1].map((up) => model.elementAt(shoot(model, [10.5, 5 - up, -0.5], [0, up, 0])).name);
  });
  assert.deepEqual(names, ["Sheet", "Sheet"]);
});

test("a model at map coordinates is drawn near zero, precisely, with any origin", async (context) => {
  const page = await open(context, { "/far.ifc": FAR_WALL });
  const point = [500000, 5400000, 300];
  const choices = [{}, { origin: point }, { origin: point, offset: [1, 2, 3] }, { origin: "center-of-geometry" }];
  const found = await page.evaluate(async (choices) => {
    const models = await Promise.all(choices.map((options) => load("far.ifc", options)));
    const glbs = await Promise.all(models.map((model) => model.toGlb()));
    const texts = glbs.map((glb) => glb.subarray(20, 20 + new DataView(glb.buffer).getUint32(12, true)));
    const saved = texts.map((text) => JSON.parse(new TextDecoder().decode(text).match(/"origin":(\[.*?\])/)[1]));
    return models.map((model, at) => ({ origin: model.origin, box: boxOf(model), saved: saved[at] }));
  }, choices);
  for (const { origin, box, saved } of found) {
    const shift = [500000.123 - origin[0], 300 - origin[2], origin[1] - 5400000.456];
    assertNear(shift, [0, 0, 0], 4);
    assertNear(
      box,
      WALL_BOX.map((length, at) => length + shift[at % 3]),
    );
    assertNear(saved, origin);
  }
  assert.deepEqual([found[1].origin, found[2].origin], [point, [499999, 5399998, 297]]);
  assertNear(found[3].box[0], -found[3].box[3]);
});

test("12,000 elements arrive in batches, share their meshes, and take a few draw calls", async (context) => {
  const page = await open(context, { "/many.ifc": wallWithWindows(12_000) });
  const found = await page.evaluate(async () => {
    const model = new IfcLoader().load("many.ifc");
    const steps = [];
    model.addEventListener("progress", ({ done, total, elements }) => {
      steps.push({ done, total, added: elements.length, isShown: model.children.length > 0 && !model.report });
      // It must outlast the objects' being replaced as they grow.
      if (steps.length === 1) model.children[0].castShadow = true;
    });
    await model.ready;
    const drawn = [...model.elements.values()].flatMap(({ instances }) => instances);
    const hits = [0, 6543, 11_999].map((n) => shoot(model, [10.5 + 2 * (n % 100), 0.6 + 2 * Math.floor(n / 100), 5]));
    return {
      steps,
      counts: [model.report.elements, model.children.filter(({ castShadow }) => castShadow).length],
      sizes: [model.children, model.children.map(({ material }) => material), drawn.map(({ mesh }) => mesh)].map(
        (all) => new Set(all).size,
      ),
      vertices: model.children.reduce((sum, { geometry }) => sum + geometry.getAttribute("position").count, 0),
      names: hits.map((hit) => model.elementAt(hit)?.name),
    };
  });
  assert.deepEqual(found.counts, [12_005, 1]);
  assert.deepEqual(found.names, ["Copy 0", "Copy 6543", "Copy 11999"]);
  assert.ok(found.vertices < 2000, String(found.vertices));
  // The frames and the panes take three batches each, and share two materials and two meshes.
  assert.deepEqual(found.sizes, [8, 4, 9]);
  assert.ok(found.steps.length >= 24 && found.steps.every(({ added, isShown }) => added <= 500 && isShown));
  const { done, total } = found.steps.at(-1);
  assert.deepEqual([done, found.steps.reduce((sum, { added }) => sum + added, 0)], [total, 12_009]);
});

test("edits move a hole and its window, in order, and do not pile up geometry", async (context) => {
  const page = await open(context);
  const found = await page.evaluate(async () => {
    const model = await load("wall.ifc", { edges: true });
    const size = () => model.children.reduce((sum, { geometry }) => sum + geometry.getAttribute("position").count, 0);
    const before = size();
    const moves = Array.from({ length: 70 }, () => model.moveOpening(158, [-0.01, 0, 0]));
    const section = await model.section({ height: 1.2 });
    return {
      change: (await Promise.all(moves))[0],
      ids: [0, 1.4].map((x) => model.elementAt(shoot(model, [x + 0.1, 1.2, 5])).stepId),
      measures: [volumeOf(model, 77), model.elements.get(165).bounds.min[0]],
      area: section.elements.find(({ stepId }) => stepId === 77).area,
      growth: size() / before,
    };
  });
  assert.deepEqual(found.change, { opening: 158, rebuilt: [77], moved: [165], removed: [] });
  assert.deepEqual(found.ids, [165, 77]);
  assert.ok(found.growth < 3, String(found.growth));
  // The hole now takes 0.02 square metres less from the wall's plan, since it overlaps the mitre at its end.
  assertNear([...found.measures, found.area], [2.63133 + 0.02 * 1.3, -0.2, 3.64533 / 2.6 - 2 * 0.39 + 0.02]);
});

test("a hidden element is not hit and has no edges, even after an edit", async (context) => {
  const page = await open(context);
  const found = await page.evaluate(async () => {
    const model = new IfcLoader().setOptions({ edges: true }).load("wall.ifc");
    const state = () => [
      model.elementAt(shoot(model, [1, 1.2, 5]))?.stepId,
      model.children.reduce((sum, one) => sum + (one.isLine ? one.geometry.getAttribute("position").count : 0), 0),
    ];
    model.setVisible([165], false);
    await model.moveOpening(158, [0.1, 0, 0]);
    const hidden = state();
    model.setVisible([165, 77], true);
    return [hidden, state(), model.elements.get(165).instances.reduce((sum, { mesh }) => sum + mesh.edges.length, 0)];
  });
  const [[whenHidden, fewer], [whenShown, more], own] = found;
  assert.deepEqual([whenHidden, whenShown, more - fewer], [undefined, 165, own]);
  assert.ok(own > 0);
});

test("a model renders, and disposing of it frees the GPU and ends what is pending", async (context) => {
  const page = await open(context);
  const found = await page.evaluate(async () => {
    const renderer = new THREE.WebGLRenderer();
    const camera = new THREE.OrthographicCamera(1.6, 1.9, 1.2, 1, -9, 9);
    const scene = new THREE.Scene().add(new THREE.AmbientLight(0xffffff, Math.PI));
    const render = () => {
      renderer.render(scene, camera);
      const [gl, pixel] = [renderer.getContext(), new Uint8Array(4)];
      gl.readPixels(150, 75, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
      return { pixel: [...pixel.slice(0, 3)], ...renderer.info.memory, programs: renderer.info.programs.length };
    };
    // three.js keeps a texture of its own once it has drawn a standard material.
    const material = new THREE.MeshStandardMaterial();
    const box = new THREE.Mesh(new THREE.BoxGeometry(9, 9, 9), material);
    renderer.render(box, camera);
    [material, box.geometry].forEach((resource) => resource.dispose());

    const before = render();
    const model = await load("wall.ifc", { edges: true });
    scene.add(model);
    render();
    await model.moveOpening(158, [-0.1, 0, 0]);
    const shown = render();
    const pending = model.toGlb();
    model.dispose();
    const names = await Promise.all([pending, model.section({ height: 1 })].map((call) => call.catch((e) => e.name)));
    return { before, shown, after: render(), names };
  });
  assertNear(found.shown.pixel, [0xf5, 0xf2, 0xeb], 6);
  assert.ok(found.shown.geometries > 0);
  assert.deepEqual([found.after, found.names], [found.before, ["AbortError", "AbortError"]]);
  await workersEnded(page);
});
