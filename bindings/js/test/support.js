// Inputs for the tests, and measures of what comes out.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

import { open } from "voidfill";

export const asset = (name) => readFileSync(new URL(`../../../assets/${name}`, import.meta.url));

export const [PROJECT, STOREY, WALL, OPENING, WINDOW] = [1, 12, 20, 30, 40];

function box(id, [x, y, z]) {
  return `#${id + 1}=IFCPRODUCTDEFINITIONSHAPE($,$,(#${id + 2}));
#${id + 2}=IFCSHAPEREPRESENTATION(#4,'Body','CSG',(#${id + 3}));
#${id + 3}=IFCBLOCK(#6,${x.toFixed(3)},${y.toFixed(3)},${z.toFixed(3)});`;
}

/** A wall of 4 × 0.25 × 3 m. A window of 1 × 1 m is 1 m from its start and its foot. `more` is added to the records. */
export function wallText({ name = "South wall", at = "0.,0.,0.", more = "" } = {}) {
  return `ISO-10303-21;
HEADER;
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
#1=IFCPROJECT('project',$,'Project',$,$,$,$,(#4),#3);
#2=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#3=IFCUNITASSIGNMENT((#2));
#4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#6,$);
#5=IFCCARTESIANPOINT((0.,0.,0.));
#6=IFCAXIS2PLACEMENT3D(#5,$,$);
#7=IFCCARTESIANPOINT((${at}));
#8=IFCAXIS2PLACEMENT3D(#7,$,$);
#9=IFCLOCALPLACEMENT($,#8);
#12=IFCBUILDINGSTOREY('storey',$,'Ground floor',$,$,#9,$,$,.ELEMENT.,0.);
#13=IFCRELAGGREGATES('aggregates',$,$,$,#1,(#12));
#14=IFCRELCONTAINEDINSPATIALSTRUCTURE('contains',$,$,$,(#20,#40),#12);
#20=IFCWALL('wall',$,'${name}',$,$,#9,#21,$,$);
${box(20, [4, 0.25, 3])}
#30=IFCOPENINGELEMENT('opening',$,$,$,$,#36,#31,$,$);
${box(30, [1, 0.25, 1])}
#34=IFCCARTESIANPOINT((1.,0.,1.));
#35=IFCAXIS2PLACEMENT3D(#34,$,$);
#36=IFCLOCALPLACEMENT(#9,#35);
#37=IFCRELVOIDSELEMENT('voids',$,$,$,#20,#30);
#40=IFCWINDOW('window',$,'Window',$,$,#44,#41,$,$,$,$,$,$);
${box(40, [1, 0.05, 1])}
#44=IFCLOCALPLACEMENT(#36,#6);
#45=IFCRELFILLSELEMENT('fills',$,$,$,#30,#40);
${more}
ENDSEC;
END-ISO-10303-21;
`;
}

export const openWall = (changes) => open(Buffer.from(wallText(changes)));

export const WHOLE = { volume: 3, area: 27.5 };
export const CUT = { volume: 2.75, area: 26.5 };

export function near(actual, expected, tolerance = 1e-5) {
  const [found, wanted] = [actual, expected].map((value) => (typeof value === "number" ? [value] : [...value]));
  assert.equal(found.length, wanted.length);
  assert.ok(
    found.every((number, index) => Math.abs(number - wanted[index]) <= tolerance),
    `${found} is not ${wanted}`,
  );
}

/** The volume and area of some meshes, and whether all their edges pair up. */
export function measure(meshes) {
  let [volume, area] = [0, 0];
  const balance = new Map();
  for (const { positions, indices } of meshes) {
    for (let first = 0; first < indices.length; first += 3) {
      const [a, b, c] = [0, 1, 2].map((k) => [...positions.subarray(3 * indices[first + k]).subarray(0, 3)]);
      const [u, v] = [b, c].map((corner) => corner.map((value, axis) => value - a[axis]));
      const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
      area += Math.hypot(...normal) / 2;
      volume += (a[0] * normal[0] + a[1] * normal[1] + a[2] * normal[2]) / 6;
      [a, b, c].forEach((from, k, corners) => {
        const to = corners[(k + 1) % 3];
        balance.set(`${from} ${to}`, (balance.get(`${from} ${to}`) ?? 0) + 1);
        balance.set(`${to} ${from}`, (balance.get(`${to} ${from}`) ?? 0) - 1);
      });
    }
  }
  return { volume, area, isClosed: [...balance.values()].every((count) => count === 0) };
}

export function assertSolid(meshes, expected) {
  const { volume, area, isClosed } = measure(meshes);
  near([volume, area], [expected.volume, expected.area]);
  assert.ok(isClosed);
}

export const meshesOf = (element) => element.instances.map(({ mesh }) => mesh);
export const stepIds = (items) => items.map(({ stepId }) => stepId);
export const drawn = (scene) => stepIds(scene.elements.filter(({ instances }) => instances.length > 0));

/** Runs a module in a Node of its own, and parses the JSON that it prints. */
export function inNode(flags, source) {
  const options = { cwd: import.meta.dirname, encoding: "utf8" };
  return JSON.parse(execFileSync(process.execPath, [...flags, "--input-type=module", "--eval", source], options));
}
