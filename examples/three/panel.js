// The panels that describe the model and what was clicked. Their words come from a stranger's file, so they are only ever set as text.

/** @import { Description, Identity, Picked } from "./types.js" */

/** @param {string} selector */
export const find = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/** @param {string} selector */
export const findInput = (selector) => /** @type {HTMLInputElement} */ (find(selector));

/** Strings among the children become text. @param {string} tag @param {(Node | string)[]} children */
function node(tag, children) {
  const made = document.createElement(tag);
  for (const child of children) made.append(child);
  return made;
}

/** @param {unknown} value @returns {string} */
function textOf(value) {
  if (value === null) return "–";
  if (typeof value === "number" && !Number.isInteger(value)) return String(Number(value.toPrecision(10)));
  if (typeof value !== "object") return String(value);
  const nested = (/** @type {unknown} */ one) => (one instanceof Object ? `(${textOf(one)})` : textOf(one));
  const members = Array.isArray(value) ? value.map(nested) : Object.entries(value).map(([name, one]) => `${name}: ${nested(one)}`);
  return members.join(", ");
}

/** @param {[string, Record<string, unknown>]} set */
function table([name, properties]) {
  const rows = Object.entries(properties).map(([key, value]) => node("tr", [node("th", [key]), node("td", [textOf(value)])]));
  return node("table", [node("caption", [name]), ...rows]);
}

/** A button that selects an element. @param {string} text @param {number} stepId */
function link(text, stepId) {
  const button = node("button", [text]);
  button.dataset.stepId = String(stepId);
  return button;
}

/** Replaces all that the main panel says. @param {string} name @param {string} identity */
export function tell(name, identity) {
  find("#name").textContent = name;
  find("#identity").textContent = identity;
  for (const id of ["#layer", "#hint", "#related", "#properties"]) find(id).replaceChildren();
}

/** @param {Description} description @param {Picked} picked */
export function describe({ element, parent, hosts, fillers, sets }, { layer }) {
  const title = (/** @type {Identity} */ { name, ifcClass }) => name || ifcClass;
  tell(title(element), `${element.ifcClass} #${element.stepId}, ${element.globalId}`);
  if (layer) find("#layer").textContent = `Layer ${layer.index + 1}: ${layer.material}`;
  for (const [role, others] of Object.entries({ In: parent ? [parent] : [], Host: hosts, Filler: fillers })) {
    for (const other of others) find("#related").append(node("li", [`${role}: `, link(title(other), other.stepId)]));
  }
  find("#properties").append(...sets.filter(([, set]) => Object.keys(set).length > 0).map(table));
}

/** With no share, the bar shows only that work goes on. @param {boolean} isLoading @param {number} [share] */
export function showProgress(isLoading, share) {
  const bar = /** @type {HTMLProgressElement} */ (find("progress"));
  bar.hidden = !isLoading;
  if (share === undefined) bar.removeAttribute("value");
  else bar.value = share;
}

/** Lists the diagnostics of a report, or with none hides the list. @param {import("voidfill").Report | null} report */
export function showReport(report) {
  find("#report").hidden = !report;
  find("#report ol").replaceChildren();
  if (!report) return;
  const counted = (/** @type {number} */ count, /** @type {string} */ noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
  const faults = ["error", "warning", "note"].flatMap((severity) => {
    const { length } = report.diagnostics.filter((diagnostic) => diagnostic.severity === severity);
    return length > 0 ? [counted(length, severity)] : [];
  });
  const totals = `${counted(report.elements, "element")}, ${counted(report.openingsCut, "opening")} cut`;
  find("#report summary").textContent = `${totals}, ${faults.join(", ") || "no diagnostics"}`;
  // The list may be long, and the report changes with each step of a drag, so it is only made while it shows.
  const details = /** @type {HTMLDetailsElement} */ (find("#report"));
  details.ontoggle = () => showReport(report);
  for (const { severity, code, stepId, message } of details.open ? report.diagnostics : []) {
    const text = stepId === null ? [message] : [link(`#${stepId}`, stepId), " ", message.replace(new RegExp(`^#${stepId} `), "")];
    find("#report ol").append(node("li", [`${severity} ${code}: `, ...text]));
  }
}

/** Shows what went wrong, or with no text hides it. */
export function showError(text = "") {
  find("#error").textContent = text;
  find("#error").hidden = !text;
}
