// The curl command that makes the same request as the page.

import { needsForm, withQuery } from "./api.js";

/**
 * For a POSIX shell.
 * @param {string} word
 */
function quote(word) {
  return /^[\w@=.,:/-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/**
 * curl reads commas and semicolons in a form field, and leaves a file's folder out of its name.
 * @param {string} name
 */
function formField(name) {
  const path = name === "-" ? "./-" : name;
  const quoted = /^[\w./-]+$/.test(path) ? path : `"${path.replace(/["\\]/g, "\\$&")}"`;
  return quote(name.includes("/") ? `file=@${quoted};filename=${quoted}` : `file=@${quoted}`);
}

/** @param {import("./api.js").Source} source */
function bodyArguments(source) {
  if ("scene" in source) return `--data-binary ${quote(source.scene.trim().replace(/^@/, " @"))}`;
  if (!needsForm(source.files)) return `--data-binary ${quote(`@${source.files[0].name}`)}`;
  return source.files.map(({ name }) => `-F ${formField(name)}`).join(" ");
}

/**
 * The token stays out of it, so that it can be shared.
 * @param {import("./api.js").Source} source
 * @param {URLSearchParams} options
 * @param {{output: string, withToken: boolean}} how
 */
export function curlCommand(source, options, { output, withToken }) {
  const url = new URL(withQuery("v1/render", options), document.baseURI).href;
  const access = withToken ? ' -H "Authorization: Bearer $VERTEXD_TOKEN"' : "";
  return `curl ${quote(url)}${access} -o ${output} ${bodyArguments(source)}`;
}
