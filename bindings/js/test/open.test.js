import assert from "node:assert/strict";
import { test } from "node:test";
import { crc32, deflateRawSync } from "node:zlib";

import { open, ReadError } from "voidfill";

import { assertSolid, CUT, inNode, meshesOf, openWall, WALL, wallText } from "./support.js";

const bytes = Buffer.from(wallText());

function zipped(content) {
  const [name, packed] = [Buffer.from("wall.ifc"), deflateRawSync(content)];
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const shorts = (...values) => Buffer.from(Uint16Array.from(values).buffer);
  const sizes = words(crc32(content), packed.length, content.length);
  const fields = Buffer.concat([shorts(20, 0, 8, 0, 33), sizes, shorts(name.length, 0)]);
  const entry = Buffer.concat([words(0x04034b50), fields, name, packed]);
  const directory = Buffer.concat([words(0x02014b50), shorts(20), fields, shorts(0, 0, 0), words(0, 0), name]);
  const end = [words(0x06054b50), shorts(0, 0, 1, 1), words(directory.length, entry.length), shorts(0)];
  return Buffer.concat([entry, directory, ...end]);
}

const sources = {
  "a Buffer": () => bytes,
  "an ArrayBuffer": () => new Uint8Array(bytes).buffer,
  "a view of part of a buffer": () => new DataView(Uint8Array.from([1, ...bytes, 2]).buffer, 1, bytes.length),
  "a Blob": () => new Blob([bytes]),
  "a Response": () => new Response(bytes),
  "a zip archive": () => zipped(bytes),
};

for (const [kind, source] of Object.entries(sources)) {
  test(`${kind} opens`, async () => {
    const model = await open(source());
    assert.equal(model.schema, "IFC4");
    assertSolid(meshesOf(model.scene().element(WALL)), CUT);
  });
}

test("a bad file is refused with the library's message, and the next one opens", async () => {
  const refusals = [
    ["", /^the file is empty$/],
    ["<html></html>", /not IFC in the STEP encoding/],
    [wallText().slice(0, 500), /cut off at line \d+/],
    [wallText().replaceAll("#20", "#9007199254740993"), /#9007199254740993 is too large/],
  ];
  for (const [text, message] of refusals) {
    await assert.rejects(open(Buffer.from(text)), (error) => error instanceof ReadError && message.test(error.message));
    assert.equal((await openWall()).scene().report.openingsCut, 1);
  }
  await assert.rejects(open(zipped(bytes), { maxUnzippedBytes: 100 }), { name: "ReadError", message: /100 bytes/ });
});

test("bytes may be changed as soon as open returns, whether or not the module is loaded", () => {
  const names = inNode(
    [],
    `import { open } from "voidfill";
    import { wallText } from "./support.js";
    const nameAfterChange = async (bytes) => (await [open(bytes), bytes.fill(0)][0]).product(20).name;
    const first = await nameAfterChange(Buffer.from(wallText()));
    console.log(JSON.stringify([first, await nameAfterChange(Buffer.from(wallText()))]));`,
  );
  assert.deepEqual(names, ["South wall", "South wall"]);
});

test("what is not a file is refused", async () => {
  await assert.rejects(open("wall.ifc"), { name: "TypeError", message: /must be bytes.*not "wall.ifc"/ });
  await assert.rejects(open(new Response("", { status: 404 })), /status 404/);
  await assert.rejects(open(bytes, { encoding: "ebcdic" }), { name: "RangeError", message: /not a known encoding/ });
});

/** The wall's file with these bytes for its name. */
const named = (hex) => Buffer.from(wallText({ name: Buffer.from(hex, "hex").toString("latin1") }), "latin1");
const utf16 = () => Buffer.from(`\ufeff${wallText({ name: "Wand 壁 𠮷" })}`, "utf16le");

const encoded = [
  ["UTF-8", Buffer.from(wallText({ name: "Wände 壁" })), undefined, "Wände 壁"],
  ["UTF-16LE", utf16(), undefined, "Wand 壁 𠮷"],
  ["UTF-16BE", utf16().swap16(), undefined, "Wand 壁 𠮷"],
  ["Windows-1252, guessed", named("57e46e6465208020962081209f"), undefined, "Wände € – \x81 Ÿ"],
  ["Shift-JIS, guessed", named("5243 95c7 82cc 955c".replaceAll(" ", "")), undefined, "RC壁の表"],
  ["Windows-1251", named("d1f2e5ede0"), "cp1251", "Стена"],
  ["GBK", named("c7bda2e3"), "gbk", "墙€"],
  ["an escape with a code page", Buffer.from(wallText({ name: "\\PE\\\\S\\A" })), undefined, "С"],
];

for (const [kind, file, encoding, name] of encoded) {
  test(`a name is read from ${kind}`, async () => {
    assert.equal((await open(file, { encoding })).product(WALL).name, name);
  });
}

test("malformed text is reported", async () => {
  const loneSurrogate = Buffer.from(wallText({ name: "a\ud800b" }), "utf16le");
  for (const model of [await open(loneSurrogate), await open(named("61ff62"), { encoding: "shift_jis" })]) {
    assert.equal(model.product(WALL).name, "a\ufffdb");
    assert.match(model.scene().report.diagnostics[0].message, /some characters were replaced/);
  }
});

test("a character that the runtime may lack is either right or reported", async () => {
  const model = await open(named("8c63"), { encoding: "euc-kr" });
  assert.equal(model.scene().report.diagnostics.length, model.product(WALL).name === "똠" ? 0 : 1);
});

test("a failure to load the module says what to do, and loading can be tried again", () => {
  const [early, failure, volume] = inNode(
    [],
    `import { init, Solid } from "voidfill";
    const cube = () => Solid.cuboid([0, 0, 0], [2, 2, 2]).volume;
    const messages = [await (async () => cube())().catch(String), await init("missing.wasm").catch(String)];
    await init(import.meta.resolve("voidfill/voidfill.wasm"));
    console.log(JSON.stringify([...messages, cube()]));`,
  );
  assert.match(early, /await init\(\) first/);
  assert.match(failure, /missing\.wasm.*pass its URL to init/);
  assert.equal(volume, 8);
});
