// How the loader fetches, reports, fails and is cancelled.

/* global IfcLoader, THREE, voidfill */

import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";

import { serve, useBrowser, workersEnded } from "./harness.js";
import { wallWithWindows } from "./models.js";
import { createProject, WALL } from "./project.js";

const root = createProject({ isBundled: false });
const open = useBrowser();
const openWith = async (context, routes, expected) => open(context, await serve(context, root, routes), expected);

test("a load uses the path, the headers, the URL modifier and the manager", async (context) => {
  let headers;
  const page = await openWith(context, {
    "/models/renamed.ifc"(request, response) {
      ({ headers } = request);
      response.end(WALL);
    },
  });
  const events = await page.evaluate(async () => {
    const events = [];
    const manager = new THREE.LoadingManager().setURLModifier((url) => url.replace("wall", "renamed"));
    manager.onStart = (url) => events.push(`start ${url}`);
    const loader = new IfcLoader(manager).setPath("models/").setRequestHeader({ "x-project": "north" });
    let bytes;
    const onProgress = ({ loaded, total, lengthComputable }) => (bytes = [loaded, total, lengthComputable]);
    loader.load("wall.ifc", (model) => events.push(model.report.openingsCut), onProgress);
    await new Promise((resolve) => (manager.onLoad = resolve));
    return [...events, bytes];
  });
  assert.deepEqual(events, ["start models/wall.ifc", 2, [WALL.length, WALL.length, true]]);
  assert.equal(headers["x-project"], "north");
});

test("cookies go to another origin only with credentials", async (context) => {
  const cookies = [];
  const elsewhere = await serve(context, root, {
    "/private.ifc"({ headers }, response) {
      cookies.push(headers.cookie);
      response.setHeader("access-control-allow-origin", headers.origin);
      response.setHeader("access-control-allow-credentials", "true").end(WALL);
    },
  });
  const page = await openWith(context);
  await page.evaluate(async (url) => {
    document.cookie = "user=ada";
    for (const value of [false, true]) await new IfcLoader().setWithCredentials(value).loadAsync(url);
  }, `${elsewhere}/private.ifc`);
  assert.deepEqual(cookies, [undefined, "user=ada"]);
});

test("bytes, a File and a Response are parsed, the bytes stay usable, and no worker remains", async (context) => {
  const page = await openWith(context);
  const found = await page.evaluate(async () => {
    const buffer = await (await fetch("wall.ifc")).arrayBuffer();
    const sources = [buffer, new Uint8Array(buffer), new File([buffer], "wall.ifc"), await fetch("wall.ifc")];
    const loader = new IfcLoader();
    const models = await Promise.all(sources.map((source) => loader.parseAsync(source)));
    return [buffer.byteLength, ...models.map(({ elements }) => elements.get(77).name)];
  });
  assert.deepEqual(found, [WALL.length, ...Array(4).fill("North wall")]);
  await workersEnded(page);
});

test("each failure has the package's class and message, and the next load works", async (context) => {
  const routes = { "/text.ifc": "no model", "/empty.ifc": "", "/cut-off.ifc": WALL.slice(0, 3000) };
  const page = await openWith(context, routes, /404/);
  const { failures, failed, elements } = await page.evaluate(async () => {
    const failed = [];
    const loader = new IfcLoader(new THREE.LoadingManager(undefined, undefined, (url) => failed.push(url)));
    const classes = { ...voidfill, RangeError, TypeError, Error };
    const failure = async (work) => {
      try {
        await work();
      } catch (error) {
        return error.constructor === classes[error.name] && `${error.name}: ${error.message}`;
      }
    };
    const failures = [];
    for (const name of ["text", "empty", "cut-off", "missing"]) {
      failures.push(await failure(() => loader.loadAsync(`${name}.ifc`)));
    }
    failures.push(await failure(() => loader.parseAsync("wall.ifc")));
    for (const options of [{ edge: true }, { tolerance: -1 }, { limits: { work: 10 } }]) {
      failures.push(await failure(() => new IfcLoader().setOptions(options).loadAsync("wall.ifc")));
    }
    const model = await loader.loadAsync("wall.ifc");
    failures.push(await failure(() => model.moveOpening(77, [1, 0, 0])));
    await model.moveOpening(158, [0.1, 0, 0]);
    model.dispose();
    return { failures, failed, elements: model.report.elements };
  });
  const expected = [
    /^ReadError: /,
    /^ReadError: /,
    /^ReadError: .*cut off/,
    /^Error: .*missing\.ifc failed with status 404/,
    /^TypeError: the file must be/,
    /^TypeError: options has no field edge/,
    /^RangeError: .*tolerance/,
    /^LimitError: /,
    /^EditError: .*77/,
  ];
  expected.forEach((pattern, at) => assert.match(failures[at], pattern));
  assert.deepEqual([failed, elements], [["text.ifc", "empty.ifc", "cut-off.ifc", "missing.ifc"], 5]);
  await workersEnded(page);
});

test("a failure that nobody handles is an unhandled rejection", async (context) => {
  const page = await openWith(context);
  const name = await page.evaluate(async () => {
    new IfcLoader().parse(new Uint8Array(8));
    const event = await new Promise((resolve) => {
      onunhandledrejection = (event) => (event.preventDefault(), resolve(event));
    });
    return event.reason.name;
  });
  assert.equal(name, "ReadError");
});

test("aborting a download closes its connection", async (context) => {
  let closed;
  const page = await openWith(context, {
    "/endless.ifc"(_, response) {
      closed = once(response, "close");
      response.writeHead(200, { "content-type": "application/octet-stream" }).write(WALL);
    },
  });
  const name = await page.evaluate(() => {
    const loader = new IfcLoader();
    return loader.loadAsync("endless.ifc", () => loader.abort()).catch(({ name }) => name);
  });
  assert.equal(name, "AbortError");
  await closed;
});

for (const canceller of ["loader", "manager", "group", "listener"]) {
  test(`the ${canceller} can end a conversion, which empties the group and ends its worker`, async (context) => {
    const page = await openWith(context, { "/many.ifc": wallWithWindows(2000) });
    const found = await page.evaluate(async (canceller) => {
      const loader = new IfcLoader(new THREE.LoadingManager());
      const model = loader.load("many.ifc");
      let events = 0;
      model.addEventListener("progress", () => {
        events++;
        if (canceller === "listener") throw new SyntaxError("from the listener");
        if (canceller === "group") model.dispose();
        else (canceller === "loader" ? loader : loader.manager).abort();
      });
      const name = await model.ready.catch(({ name }) => name);
      const next = await loader.loadAsync("wall.ifc");
      return [name, events, model.children.length, model.elements.size, next.report.elements];
    }, canceller);
    assert.deepEqual(found, [canceller === "listener" ? "SyntaxError" : "AbortError", 1, 0, 0, 5]);
    await workersEnded(page);
  });
}

test("a group that is disposed at once leaves no unhandled rejection", async (context) => {
  const page = await openWith(context);
  const elements = await page.evaluate(async () => {
    const loader = new IfcLoader();
    loader.load("wall.ifc").dispose();
    return (await loader.loadAsync("wall.ifc")).report.elements;
  });
  assert.equal(elements, 5);
});
