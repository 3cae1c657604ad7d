// Showing what the daemon has answered.

import { Problem } from "./api.js";
import { byId, make } from "./dom.js";

/** @typedef {import("./api.js").Inspection} Inspection */

const picture = byId("picture", HTMLImageElement);
const download = byId("download", HTMLAnchorElement);
const errorBox = byId("error", HTMLElement);

/**
 * @param {string} id
 * @param {string[][]} facts Each a name and a value.
 */
function showFacts(id, facts) {
  const rows = facts.map(([name, value]) => make("li", make("span", name), make("output", value)));
  byId(id, HTMLElement).replaceChildren(...rows);
  return rows;
}

/** @param {?number} value */
function formatMeasure(value) {
  return value?.toLocaleString("en", { maximumSignificantDigits: 5 }) ?? "unknown";
}

/** @param {number} bytes */
function formatSize(bytes) {
  if (bytes < 1e3) return `${bytes} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** @param {import("./api.js").NamedFile[]} files */
export function showFiles(files) {
  showFacts("file-list", files.map(({ name, file }) => [name, formatSize(file.size)]));
}

/**
 * @param {Blob} blob A picture, or the buffer that `output` names.
 * @returns {Promise<string>} The name of a file for it.
 */
export async function showPicture(blob) {
  const [kind, format] = blob.type.split("/");
  const previous = download.href;
  download.href = URL.createObjectURL(blob);
  download.download = kind === "image" ? `picture.${format.replace("jpeg", "jpg")}` : "buffer.bin";
  let sides = "";
  if (kind === "image") {
    picture.src = download.href;
    await picture.decode();
    sides = `${picture.naturalWidth} × ${picture.naturalHeight}, `;
  }
  download.textContent = `Download (${sides}${formatSize(blob.size)})`;
  picture.hidden = kind !== "image";
  download.hidden = false;
  errorBox.hidden = true;
  URL.revokeObjectURL(previous);
  return download.download;
}

/**
 * @param {string} header Server-Timing
 * @param {number} roundTrip Milliseconds, as the browser saw them.
 */
export function showTimings(header, roundTrip) {
  const steps = [...header.matchAll(/(\w+);dur=([\d.]+)(?:;desc="(cached|skipped)")?/g)];
  const facts = steps.map(([, name, ms, note]) => [name, note ?? `${Number(ms).toFixed(1)} ms`]);
  const rows = showFacts("timings", [...facts, ["round trip", `${roundTrip.toFixed(1)} ms`]]);
  [...steps.map((step) => Number(step[2])), roundTrip].forEach((ms, index) =>
    rows[index].style.setProperty("--share", `${(100 * ms) / roundTrip}%`),
  );
}

/** @param {?Inspection} found */
export function showMeasures(found) {
  if (!found) {
    showFacts("measures", []);
    return;
  }
  const unit = (/** @type {string} */ power) => (found.unit ? ` ${found.unit}${power}` : "");
  const counts = /** @type {const} */ (["vertices", "triangles", "lines", "points"])
    .filter((name) => found[name])
    .map((name) => [name, found[name].toLocaleString("en")]);
  const facts = [["format", found.format], ...counts];
  if (found.size) facts.push(["size", found.size.map(formatMeasure).join(" × ") + unit("")]);
  if (found.area) {
    facts.push(["area", formatMeasure(found.area) + unit("²")]);
    if (found.closed) facts.push(["volume", formatMeasure(found.volume) + unit("³")]);
    facts.push(["closed", found.closed ? "yes" : "no"]);
  }
  showFacts("measures", facts);
}

/**
 * @param {string} header Vertexd-Warning
 * @param {{code: string, detail: string}[]} explanations The first that fits is shown.
 */
export function showWarnings(header, explanations) {
  const explain = (/** @type {string} */ code) =>
    explanations.find((explanation) => explanation.code === code)?.detail ?? "";
  showFacts("warnings", (header.match(/\w+/g) ?? []).map((code) => [code, explain(code)]));
}

/** @param {unknown} error */
export function showError(error) {
  const refused = error instanceof Problem;
  byId("error-title", HTMLElement).textContent = refused
    ? `${error.status} ${error.code}`
    : "The request has failed";
  byId("error-detail", HTMLElement).textContent =
    error instanceof Error ? error.message : String(error);
  byId("error-place", HTMLElement).textContent = refused ? error.place : "";
  errorBox.hidden = false;
  download.hidden = true;
  showFacts("timings", []);
  showFacts("warnings", []);
}
