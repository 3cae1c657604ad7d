// The form of render options. Its fields come from openapi.json, so it offers all that there are.

import { make } from "./dom.js";

/**
 * @typedef {object} Schema
 * @property {string} [type]
 * @property {string[]} [enum]
 * @property {Schema} [items]
 * @property {string} [format]
 * @property {string | number | boolean} [default]
 * @property {number} [minimum]
 * @property {number} [maximum]
 */
/** @typedef {{name: string, description: string, schema: Schema}} Parameter */
/** @typedef {HTMLInputElement | HTMLSelectElement} Field */

/** An option that is not named here goes under "More". */
const GROUPS = {
  Look: ["color", "background", "shading", "edges", "shadow", "dimensions"],
  Camera: ["view", "azimuth", "elevation", "up", "projection", "fov", "margin"],
  Picture: ["width", "height", "format", "quality", "compression", "antialias"],
  "Several views": ["views", "columns", "turntable", "duration"],
};
const OPEN_GROUPS = ["Look", "Camera", "Picture"];

/** @param {Schema} schema */
function hintFor(schema) {
  if (schema.default !== undefined) return String(schema.default);
  if (schema.format === "color") return "name or hex";
  if (schema.type === "array") return schema.items?.enum ? "front,top,iso" : "x,y,z";
  return "";
}

/**
 * An empty field leaves its option to the scene, or to the default that it shows.
 * @param {Schema} schema
 * @returns {Field}
 */
function makeField(schema) {
  const choices = schema.type === "boolean" ? ["true", "false"] : schema.enum;
  if (choices) {
    const unset = new Option(schema.default === undefined ? "" : `(${schema.default})`, "");
    return make("select", unset, ...choices.map((choice) => new Option(choice, choice)));
  }
  const input = make("input");
  input.placeholder = hintFor(schema);
  input.spellcheck = false;
  if (schema.type === "integer" || schema.type === "number") {
    input.type = "number";
    input.step = (schema.maximum ?? Infinity) <= 1 ? "0.01" : "any";
    input.min = String(schema.minimum ?? "");
    input.max = String(schema.maximum ?? "");
  }
  return input;
}

export class OptionsForm {
  /** @type {Map<string, Field>} */
  #fields = new Map();
  /** @type {Map<string, Schema>} */
  #schemas = new Map();

  /**
   * @param {HTMLFormElement} form
   * @param {any} openapi
   * @param {(stillTyping: boolean) => void} changed
   */
  constructor(form, openapi, changed) {
    /** @type {Parameter[]} */
    const parameters = openapi.paths["/v1/render"].post.parameters.map(
      (/** @type {{$ref: string}} */ { $ref }) =>
        openapi.components.parameters[$ref.slice($ref.lastIndexOf("/") + 1)],
    );
    const rows = new Map(parameters.map((parameter) => [parameter.name, this.#makeRow(parameter)]));
    const grouped = Object.values(GROUPS).flat();
    const others = [...rows.keys()].filter((name) => !grouped.includes(name));
    for (const [title, names] of Object.entries({ ...GROUPS, More: others })) {
      const group = make("details", make("summary", title));
      group.append(...names.flatMap((name) => rows.get(name) ?? []));
      group.open = OPEN_GROUPS.includes(title);
      form.append(group);
    }

    form.addEventListener("submit", (event) => event.preventDefault());
    form.addEventListener("reset", () => {
      this.clear(...this.#fields.keys());
      changed(false);
    });
    for (const [name, field] of this.#fields) {
      const isTyped = field instanceof HTMLInputElement;
      field.addEventListener(isTyped ? "input" : "change", () => {
        if (name === "view") this.clear("azimuth", "elevation"); // they would override it
        this.#mark(field);
        changed(isTyped);
      });
    }
  }

  /** @param {Parameter} parameter */
  #makeRow({ name, description, schema }) {
    const field = makeField(schema);
    field.name = name;
    this.#fields.set(name, field);
    this.#schemas.set(name, schema);
    const row = make("label", name, field);
    row.title = description;
    return row;
  }

  /** @param {Field} field */
  #mark(field) {
    field.classList.toggle("given", field.value !== "");
  }

  /** Those that are given. */
  values() {
    const pairs = [...this.#fields].map(([name, field]) => [name, field.value.trim()]);
    return new URLSearchParams(pairs.filter(([, value]) => value));
  }

  /** @param {string} name */
  defaultOf(name) {
    return this.#schemas.get(name)?.default;
  }

  /**
   * @param {string} name
   * @param {string | number} value
   */
  set(name, value) {
    const field = this.#fields.get(name);
    if (!field) return;
    field.value = String(value);
    this.#mark(field);
  }

  /** @param {...string} names */
  clear(...names) {
    for (const name of names) this.set(name, "");
  }
}
