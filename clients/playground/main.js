// The playground's state, and the loop that keeps the picture in step with it.

import { Api, Problem } from "./api.js";
import { curlCommand } from "./command.js";
import { byId } from "./dom.js";
import { acceptDrops, namedFiles } from "./files.js";
import { OptionsForm } from "./options.js";
import { VIEW_ANGLES, enableOrbit } from "./orbit.js";
import * as results from "./results.js";

/** @typedef {import("./api.js").Source} Source */
/** @typedef {import("./api.js").Inspection} Inspection */

const TYPING_PAUSE_MS = 250;
const READING_OPTIONS = ["input", "layout", "topology"];

const stage = byId("stage", HTMLElement);
const editor = byId("scene", HTMLTextAreaElement);
const command = byId("command", HTMLElement);
const examples = Array.from(byId("examples", HTMLElement).querySelectorAll("button"));

const api = new Api();
const openapi = await (await api.request("openapi.json")).json();
const options = new OptionsForm(byId("options", HTMLFormElement), openapi, refresh);
/** @type {Inspection["warnings"]} For the warnings that only drawing raises. */
const warningMeanings = openapi.components.schemas.WarningCode.oneOf.map(
  (/** @type {any} */ row) => ({ code: row.const, detail: row.description }),
);

/** @type {Source} */
let source = { scene: "" };
/** @type {?{source: Source, reading: string, found: ?Inspection}} */
let measured = null;
let connected = false;
let outdated = false;
let drawing = false;
let typingTimer = 0;

async function connect() {
  const capabilities = await (await api.request("v1/capabilities")).json();
  api.keepsAssets = capabilities.assets;
  byId("about", HTMLElement).textContent = `${capabilities.version} on ${capabilities.renderer}`;
  connected = true;
}

/**
 * Once for each source, since the camera and the look do not change its measures.
 * @param {Source} subject
 * @param {URLSearchParams} given
 */
async function measure(subject, given) {
  const reading = new URLSearchParams([...given].filter(([key]) => READING_OPTIONS.includes(key)));
  if (measured?.source !== subject || measured.reading !== String(reading)) {
    const response = await api.view("inspect", subject, reading).catch(() => null);
    measured = { source: subject, reading: String(reading), found: await response?.json() };
    results.showMeasures(measured.found);
  }
  return measured.found;
}

/**
 * @param {Source} subject
 * @param {URLSearchParams} given
 * @param {string} output
 */
function showCommand(subject, given, output) {
  command.textContent = curlCommand(subject, given, { output, withToken: api.token !== "" });
}

/** @param {unknown} error */
function fail(error) {
  results.showError(error);
  if (measured?.source !== source) {
    measured = null;
    results.showMeasures(null);
  }
  if (error instanceof Problem && error.status === 401) {
    byId("access", HTMLElement).hidden = false;
    byId("token", HTMLElement).focus();
  }
}

async function draw() {
  const [subject, given] = [source, options.values()];
  try {
    if (!connected) await connect();
    const started = performance.now();
    const response = await api.view("render", subject, given);
    const blob = await response.blob();
    results.showTimings(response.headers.get("Server-Timing") ?? "", performance.now() - started);
    showCommand(subject, given, await results.showPicture(blob));
    const explanations = [...((await measure(subject, given))?.warnings ?? []), ...warningMeanings];
    results.showWarnings(response.headers.get("Vertexd-Warning") ?? "", explanations);
  } catch (error) {
    showCommand(subject, given, "picture.png");
    fail(error);
  }
}

/** One request is in flight at a time, and the next is for the latest state. */
async function drawUntilCurrent() {
  drawing = true;
  while (outdated) {
    outdated = false;
    await draw();
  }
  drawing = false;
  stage.ariaBusy = String(typingTimer !== 0);
}

/** @param {boolean} stillTyping */
function refresh(stillTyping) {
  stage.ariaBusy = "true";
  clearTimeout(typingTimer);
  typingTimer = stillTyping ? setTimeout(refresh, TYPING_PAUSE_MS, false) : 0;
  if (stillTyping) return;
  outdated = true;
  if (!drawing) drawUntilCurrent();
}

/**
 * @param {Source} next
 * @param {{example?: HTMLElement, stillTyping?: boolean}} [how]
 */
function choose(next, { example, stillTyping = false } = {}) {
  source = next;
  results.showFiles("files" in next ? next.files : []);
  for (const button of examples) button.ariaPressed = String(button === example);
  refresh(stillTyping);
}

/** @param {import("./api.js").NamedFile[]} files */
function chooseFiles(files) {
  if (files.length) choose({ files });
}

/** @param {HTMLButtonElement} example */
async function chooseExample(example) {
  editor.value = await (await api.request(`playground/${example.value}`)).text();
  choose({ scene: editor.value }, { example });
}

/** @returns {Record<string, unknown>} Nothing for a model, or for a scene in lenient JSON. */
function sceneOptions() {
  try {
    return ("scene" in source && JSON.parse(source.scene)) || {};
  } catch {
    return {};
  }
}

/** @returns {import("./orbit.js").Angles} */
function currentAngles() {
  const given = options.values();
  const chosen = { ...(given.has("view") ? {} : sceneOptions()), ...Object.fromEntries(given) };
  const view = VIEW_ANGLES[String(chosen.view)];
  const [azimuth, elevation] = ["azimuth", "elevation"].map(
    (name, index) => Number(chosen[name] ?? view?.[index] ?? options.defaultOf(name)) || 0,
  );
  return [azimuth, elevation];
}

/** The clipboard's API is there only on HTTPS and localhost; a selection works everywhere. */
async function copyCommand() {
  const button = byId("copy", HTMLElement);
  try {
    await navigator.clipboard.writeText(command.textContent ?? "");
    button.textContent = "Copied";
  } catch {
    getSelection()?.selectAllChildren(command);
    button.textContent = document.execCommand("copy") ? "Copied" : "Selected";
  }
  setTimeout(() => (button.textContent = "Copy"), 1500);
}

enableOrbit(stage, currentAngles, ([azimuth, elevation]) => {
  options.clear("view", "eye");
  options.set("azimuth", azimuth);
  options.set("elevation", elevation);
  refresh(false);
});
acceptDrops(chooseFiles, fail);
const picker = byId("files", HTMLInputElement);
picker.addEventListener("change", () => {
  chooseFiles(namedFiles(picker.files));
  picker.value = ""; // so that a file can be picked again after it has been edited
});
editor.addEventListener("input", () => choose({ scene: editor.value }, { stillTyping: true }));
for (const example of examples) {
  example.addEventListener("click", () => chooseExample(example).catch(fail));
}
byId("copy", HTMLElement).addEventListener("click", copyCommand);
byId("access", HTMLFormElement).addEventListener("submit", (event) => {
  event.preventDefault();
  api.token = byId("token", HTMLInputElement).value.trim();
  refresh(false);
});

chooseExample(examples[0]).catch(fail);
