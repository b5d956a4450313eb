// The renderer, the camera and the light.

import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

export const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));
export const renderer = new THREE.WebGLRenderer({ canvas, antialias: true });
export const scene = new THREE.Scene();
export const camera = new THREE.PerspectiveCamera(35);
export const controls = new OrbitControls(camera, canvas);

/** A sphere around the model. */
const extent = new THREE.Sphere();
let isDrawRequested = false;

export function draw() {
  // The depth range follows the camera, so that it is precise both in a room and over a whole site.
  camera.far = camera.position.distanceTo(extent.center) + 2 * Math.max(extent.radius, 1);
  camera.near = Math.max(controls.getDistance() / 50, camera.far / 1e5);
  camera.updateProjectionMatrix();
  renderer.render(scene, camera);
}

/** Draws once at the next frame, however often it is called before then. */
export function requestDraw() {
  if (isDrawRequested) return;
  isDrawRequested = true;
  requestAnimationFrame(() => {
    isDrawRequested = false;
    draw();
  });
}

/** Gives the extent of the model, and moves the camera to show all of it if `aims`.
 * @param {THREE.Box3} box @param {boolean} aims */
export function frame(box, aims) {
  if (box.isEmpty()) return;
  const { center, radius } = box.getBoundingSphere(extent);
  if (!aims) return;
  camera.position.set(0.5, 0.33, 0.8).setLength(3.0 * radius).add(center);
  controls.target.copy(center);
  controls.update();
}

/** The ray under the pointer. @param {MouseEvent} event */
export function rayAt({ x, y }) {
  const raycaster = new THREE.Raycaster();
  raycaster.setFromCamera(new THREE.Vector2((2 * x) / innerWidth - 1, 1 - (2 * y) / innerHeight), camera);
  return raycaster;
}

function resize() {
  renderer.setPixelRatio(devicePixelRatio);
  renderer.setSize(innerWidth, innerHeight);
  camera.aspect = innerWidth / innerHeight;
  draw();
}

/** A sky over a dull ground. It lights the model, and gives glass and metal something to reflect. */
function surroundings() {
  const [zenith, horizon, ground] = [0xc4d8f5, 0xffffff, 0x8c8478].map((hex) => new THREE.Color(hex));
  const dome = new THREE.SphereGeometry(1);
  const { position } = dome.attributes;
  const colors = Array.from({ length: position.count }, (_, vertex) => position.getY(vertex)).flatMap((height) =>
    horizon.clone().lerp(height > 0 ? zenith : ground, Math.min(1, height > 0 ? height : -3 * height)).toArray(),
  );
  dome.setAttribute("color", new THREE.Float32BufferAttribute(colors, 3));
  const sky = new THREE.Mesh(dome, new THREE.MeshBasicMaterial({ vertexColors: true, side: THREE.BackSide }));
  return new THREE.PMREMGenerator(renderer).fromScene(new THREE.Scene().add(sky), 0, 0.1, 2, { size: 64 }).texture;
}

const sun = new THREE.DirectionalLight(0xfff4e5, 1.5);
sun.position.set(-0.4, 1, 0.8);
scene.add(sun);
scene.environment = surroundings();
scene.environmentIntensity = 0.7;
scene.background = new THREE.Color(0xdfe7ef);
renderer.localClippingEnabled = true;
controls.zoomToCursor = true;
controls.addEventListener("change", () => {
  // A pick may come before the next frame.
  camera.updateMatrixWorld();
  requestDraw();
});
addEventListener("resize", resize);
resize();
