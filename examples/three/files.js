// Takes files in, from a drop, the chooser or an address, and gives files out.

import { attempt } from "./jobs.js";
import { find, findInput, showError } from "./panel.js";

const SAMPLE = "../../assets/house.ifc";

/** Calls `open` with each file that the user gives, and with the one that the page's `?model=` names.
 * @param {(file: File) => Promise<void>} open */
export function receiveFiles(open) {
  const openAddress = (/** @type {string} */ address) =>
    attempt(`${address} could not be fetched`, async () => {
      const response = await fetch(address);
      if (!response.ok) throw new Error(`status ${response.status}`);
      await open(new File([await response.blob()], new URL(response.url).pathname.replace(/.*\//, "")));
    });

  const chooser = findInput("#file");
  find("#open").addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", () => {
    if (chooser.files?.[0]) open(chooser.files[0]);
    // Otherwise the same file could not be chosen twice.
    chooser.value = "";
  });
  find("#sample").addEventListener("click", () => openAddress(SAMPLE));

  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
    });
  }
  addEventListener("drop", ({ dataTransfer }) => {
    if (dataTransfer?.files.length === 1) open(dataTransfer.files[0]);
    else showError("Drop one file at a time.");
  });

  const address = new URLSearchParams(location.search).get("model");
  if (address) openAddress(address);
}

/** @param {Uint8Array<ArrayBuffer>} bytes @param {string} name */
export function saveGlb(bytes, name) {
  const href = URL.createObjectURL(new Blob([bytes], { type: "model/gltf-binary" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  URL.revokeObjectURL(href);
}
