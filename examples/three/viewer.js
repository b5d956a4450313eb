// Opens a model, and connects the page's controls to it. An IFC file is converted in a worker, and can be edited and saved.
// A GLB file is only shown.

import * as THREE from "three";

import { drag } from "./drag.js";
import { receiveFiles, saveGlb } from "./files.js";
import { GlbModel } from "./glb/model.js";
import { attempt, coalesced } from "./jobs.js";
import { find, findInput, showError, showProgress, showReport, tell } from "./panel.js";
import { planeThrough, Section } from "./section.js";
import { highlights, select, selected } from "./selection.js";
import { camera, canvas, controls, draw, frame, rayAt, requestDraw, scene } from "./stage.js";

/** @import { IfcModel } from "./ifc/model.js" */
/** @import { Model, Picked } from "./types.js" */

export { camera, controls, draw, highlights };

/** A press that moves further than this many pixels is a drag. */
const CLICK_REACH = 4;

const [edges, layers, side, depth, save] = ["#edges", "#layers", "#side", "#depth", "#save"].map(findInput);
const section = new Section();
scene.add(section.caps, section.outlines);
Object.values(highlights).forEach((mesh) => section.clip(mesh));

/** The model, once it is whole. `ifc` is the same object, if it can be edited.
 * @type {{file: File, model: Model, ifc?: IfcModel, bounds: THREE.Box3} | undefined} */
export let current;
/** Aborted when another file is opened, which disposes of this one's model. */
let showing = new AbortController();
/** Whether the camera is still where the page put it. */
let isAiming = true;
controls.addEventListener("start", () => (isAiming = false));

/** Puts a model in the scene until `signal` is aborted. @param {Model} model @param {AbortSignal} signal */
function show(model, signal) {
  model.showEdges(edges.checked);
  scene.add(model.root);
  signal.addEventListener("abort", () => {
    scene.remove(model.root);
    model.dispose();
  });
}

/** @param {File} file @param {AbortSignal} signal @param {IfcModel["moves"]} moves edits to make again */
async function loadIfc(file, signal, moves) {
  // A GLB file opens even if the package has not been built.
  const { IfcModel } = await import("./ifc/model.js").catch((cause) => {
    throw new Error("the package is missing. Run `npm ci && npm run build` in bindings/js, and reload.", { cause });
  });
  signal.throwIfAborted();
  const ifc = new IfcModel(file, layers.checked);
  show(ifc, signal);
  ifc.root.addEventListener("progress", ({ done, total }) => {
    showProgress(true, total > 0 ? done / total : 1);
    frame(ifc.bounds(), isAiming);
    requestDraw();
  });
  await ifc.root.ready;
  for (const [opening, by] of moves) await ifc.move(opening, by);
  return ifc;
}

/** Replaces the model, even one that is still loading. @param {File} file @param {IfcModel["moves"]} moves */
function open(file, moves = new Map()) {
  showing.abort();
  const { signal } = (showing = new AbortController());
  current = undefined;
  [save.disabled, layers.disabled] = [true, true];
  section.show();
  select();
  showReport(null);
  showError();
  showProgress(true);
  tell("Loading…", file.name);
  return attempt(`${file.name} could not be opened`, async () => {
    try {
      const ifc = /\.(glb|gltf)$/i.test(file.name) ? undefined : await loadIfc(file, signal, moves);
      const model = ifc ?? (await GlbModel.load(file));
      signal.throwIfAborted();
      if (!ifc) show(model, signal);
      current = { file, model, ifc, bounds: model.bounds() };
      [save.disabled, layers.disabled] = [!ifc, !ifc];
      frame(current.bounds, isAiming);
      refresh();
      if (current.bounds.isEmpty()) tell("There is nothing to draw", file.name);
    } finally {
      if (!signal.aborted) showProgress(false);
      if (!signal.aborted && !current) tell("Drop another file", "An IFC file, plain or zipped, or a GLB file that voidfill wrote");
      requestDraw();
    }
  });
}

const cut = coalesced("The section could not be made", async () => {
  const shown = current;
  if (!shown) return;
  const plane = planeThrough(shown.bounds, side.value, depth.valueAsNumber);
  const caps = plane && (await shown.model.caps(plane));
  if (shown === current) section.show(plane, caps);
  requestDraw();
});

/** @param {Picked | undefined} picked */
function choose(picked) {
  select(current?.model, picked);
  if (selected && current?.ifc?.trackOf(selected.stepId)) find("#hint").textContent = "Drag it to move it along its host";
}

/** Brings the page up to date with the model and the controls. */
function refresh() {
  if (!current) return;
  section.clip(current.model.root);
  current.model.showEdges(edges.checked);
  section.outlines.visible = edges.checked;
  showReport(current.ifc?.root.report ?? null);
  choose(selected);
  cut();
}

/** Starts a drag if a press is on the selected filler. @param {PointerEvent} press */
function startDrag(press) {
  const ifc = current?.ifc;
  const track = selected && press.button === 0 && press.target === canvas && ifc?.trackOf(selected.stepId);
  if (!ifc || !track) return;
  const raycaster = rayAt(press);
  const hit = section.pick(ifc, raycaster);
  if (!hit || hit.picked.stepId !== selected?.stepId) return;
  // The press does not reach the controls, so the camera stays still.
  press.stopPropagation();
  drag(press, raycaster.ray.at(hit.distance, new THREE.Vector3()), track, async (by) => {
    await ifc.move(track.opening, by);
    refresh();
  });
}

/** Where the canvas was pressed, unless that started the drag of a filler. @type {THREE.Vector2 | undefined} */
let pressed;
addEventListener("pointerdown", startDrag, { capture: true });
canvas.addEventListener("pointerdown", ({ x, y, button }) => {
  showError();
  pressed = button === 0 ? new THREE.Vector2(x, y) : undefined;
});
canvas.addEventListener("pointerup", (event) => {
  if (current && pressed && pressed.distanceTo(event) <= CLICK_REACH) choose(section.pick(current.model, rayAt(event))?.picked);
  pressed = undefined;
});
addEventListener("click", ({ target }) => {
  if (current && target instanceof HTMLElement && target.dataset.stepId) choose({ stepId: Number(target.dataset.stepId) });
});

edges.addEventListener("input", refresh);
layers.addEventListener("input", () => {
  isAiming = false;
  if (current?.ifc) open(current.file, current.ifc.moves);
});
side.addEventListener("input", () => (depth.disabled = side.value === "none"));
for (const input of [side, depth]) input.addEventListener("input", cut);
save.addEventListener("click", () =>
  attempt("The GLB file could not be saved", async () => {
    const { file, ifc } = current ?? {};
    if (file && ifc) saveGlb(await ifc.root.toGlb(), `${file.name.replace(/\.[^.]*$/, "")}.glb`);
  }),
);
receiveFiles((file) => {
  isAiming = true;
  return open(file);
});
