// Requests to the daemon. URLs are relative, so the page works behind a path prefix.

/** @typedef {{name: string, file: Blob}} NamedFile */
/** @typedef {{files: NamedFile[]} | {scene: string}} Source */
/**
 * @typedef {object} Inspection
 * @property {string} format
 * @property {number} vertices
 * @property {number} triangles
 * @property {number} lines
 * @property {number} points
 * @property {?(?number)[]} size
 * @property {?string} unit
 * @property {?number} area
 * @property {?number} volume
 * @property {boolean} closed
 * @property {{code: string, detail: string}[]} warnings
 */

const MOST_TRIES = 4;
const LONGEST_WAIT_SECONDS = 3;

/** A refusal by the daemon, or by a proxy in front of it. */
export class Problem extends Error {
  /**
   * @param {Response} response
   * @param {{code?: string, detail?: string, pointer?: string, line?: number}} body
   */
  constructor(response, body) {
    super(body.detail ?? response.statusText);
    this.status = response.status;
    this.code = body.code ?? "";
    this.place = [body.pointer, body.line && `line ${body.line}`].filter(Boolean).join(", ");
  }
}

/**
 * A form carries the files' names, which a model needs to find its side files, and which are all
 * that tells the rarer formats apart.
 * @param {NamedFile[]} files
 */
export function needsForm(files) {
  const toldByContent = /\.(stl|obj|ply|off|gltf|glb|3mf|fbx|dae|zip|gz|json|vxb)$/i;
  return files.length > 1 || !toldByContent.test(files[0].name);
}

/** @param {Source} source */
function bodyOf(source) {
  if ("scene" in source) return source.scene;
  if (!needsForm(source.files)) return source.files[0].file;
  const form = new FormData();
  for (const { name, file } of source.files) form.append("file", file, name);
  return form;
}

/**
 * @param {string} path
 * @param {URLSearchParams} options
 */
export function withQuery(path, options) {
  const query = String(options).replaceAll("%2C", ",").replaceAll("%3A", ":");
  return query ? `${path}?${query}` : path;
}

export class Api {
  token = "";
  keepsAssets = false;
  /** @type {WeakMap<Source, ?string>} The id of each upload; null if it is too large to keep. */
  #assets = new WeakMap();

  /**
   * Fetches with the token, and waits out a busy daemon for a while.
   * @param {string} target
   * @param {BodyInit} [body]
   * @returns {Promise<Response>}
   */
  async request(target, body) {
    const headers = new Headers(this.token ? { Authorization: `Bearer ${this.token}` } : {});
    const method = body === undefined ? "GET" : "POST";
    for (let tries = 1; ; tries++) {
      // A reply from the browser's cache would show the timings of an earlier request.
      const response = await fetch(target, { method, headers, body, cache: "no-store" });
      if (response.ok) return response;
      const problem = new Problem(response, await response.json().catch(() => ({})));
      if (response.status !== 503 || tries === MOST_TRIES) throw problem;
      const asked = Number(response.headers.get("Retry-After")) || 1;
      await new Promise((wake) => setTimeout(wake, 1000 * Math.min(asked, LONGEST_WAIT_SECONDS)));
    }
  }

  /**
   * Files are uploaded once and viewed as an asset, where the daemon keeps them.
   * @param {"render" | "inspect"} kind
   * @param {Source} source
   * @param {URLSearchParams} options
   */
  async view(kind, source, options) {
    const id = this.keepsAssets && "files" in source ? await this.#assetOf(source) : null;
    if (id) {
      try {
        return await this.request(withQuery(`v1/assets/${id}/${kind}`, options));
      } catch (error) {
        if (!(error instanceof Problem && error.code === "asset_not_found")) throw error;
        this.#assets.delete(source); // the next view uploads it again
      }
    }
    return this.request(withQuery(`v1/${kind}`, options), bodyOf(source));
  }

  /** @param {Source} source */
  async #assetOf(source) {
    if (!this.#assets.has(source)) {
      try {
        const response = await this.request("v1/assets", bodyOf(source));
        this.#assets.set(source, (await response.json()).id);
      } catch (error) {
        if (!(error instanceof Problem && error.status === 413)) throw error;
        this.#assets.set(source, null);
      }
    }
    return this.#assets.get(source);
  }
}
