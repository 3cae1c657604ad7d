// Runs a scene through plain WebGL 2 calls. It shares nothing with vertexd, and reads only what
// scenes.py writes: `draws`, `vertexBuffers`, WebGPU's formats, and float32 for bare numbers.
"use strict";

const ARRAYS = {
  float32: Float32Array, float16: Uint16Array, uint8: Uint8Array, sint8: Int8Array,
  uint16: Uint16Array, sint16: Int16Array, uint32: Uint32Array, sint32: Int32Array,
};
const GL_TYPES = {
  float32: "FLOAT", float16: "HALF_FLOAT", uint8: "UNSIGNED_BYTE", sint8: "BYTE",
  uint16: "UNSIGNED_SHORT", sint16: "SHORT", uint32: "UNSIGNED_INT", sint32: "INT",
};
const MODES = {
  "point-list": "POINTS", "line-list": "LINES", "triangle-list": "TRIANGLES",
  "triangle-strip": "TRIANGLE_STRIP", "triangle-fan": "TRIANGLE_FAN",
};
const TARGETS = {
  "2d": "TEXTURE_2D", "2d-array": "TEXTURE_2D_ARRAY", "3d": "TEXTURE_3D", cube: "TEXTURE_CUBE_MAP",
};
const WRAPS = {
  repeat: "REPEAT", "clamp-to-edge": "CLAMP_TO_EDGE", "mirror-repeat": "MIRRORED_REPEAT",
};

/** @param {string} kind such as "unorm" @param {string} bits @returns {string} such as "uint8" */
const storedType = (kind, bits) => kind.replace("norm", "int") + bits;

/** @param {any} data Data that names no buffer @returns {Uint8Array} */
function bytesOf(data) {
  if (data.base64) return Uint8Array.fromBase64(data.base64);
  const numbers = Array.isArray(data) ? new Float32Array(data) : new ARRAYS[data.type](data.values);
  return new Uint8Array(numbers.buffer);
}

class Interpreter {
  /** @param {any} scene */
  constructor(scene) {
    const canvas = new OffscreenCanvas(scene.width ?? 512, scene.height ?? scene.width ?? 512);
    /** @type {any} */
    this.gl = canvas.getContext("webgl2", { antialias: false });
    this.gl.getExtension("OES_texture_float_linear");
    this.gl.pixelStorei(this.gl.UNPACK_ALIGNMENT, 1);
    this.gl.pixelStorei(this.gl.UNPACK_COLORSPACE_CONVERSION_WEBGL, this.gl.NONE);
    /** @type {Map<string, {buffer: WebGLBuffer, offset: number, size: number}>} */
    this.named = new Map();
  }

  /** @param {Uint8Array} bytes @param {string} usage @param {number} target */
  upload(bytes, usage = "static", target = this.gl.COPY_WRITE_BUFFER) {
    const gl = this.gl, buffer = gl.createBuffer();
    gl.bindBuffer(target, buffer);
    gl.bufferData(target, bytes, gl[`${usage.toUpperCase()}_DRAW`]);
    gl.bindBuffer(target, null);
    return { buffer, offset: 0, size: bytes.length };
  }

  /** @param {any} data @returns {{buffer: WebGLBuffer, offset: number, size: number}} */
  range(data) {
    if (!data.buffer) return this.upload(bytesOf(data));
    const { buffer, size } = this.named.get(data.buffer), offset = data.offset ?? 0;
    return { buffer, offset, size: data.size ?? size - offset };
  }

  /** @param {any} data @returns {Uint8Array} as the device now has it */
  read(data) {
    const gl = this.gl, { buffer, offset, size } = this.range(data), bytes = new Uint8Array(size);
    gl.bindBuffer(gl.COPY_READ_BUFFER, buffer);
    gl.getBufferSubData(gl.COPY_READ_BUFFER, offset, bytes);
    gl.bindBuffer(gl.COPY_READ_BUFFER, null);
    return bytes;
  }

  /** @param {Record<string, any>} buffers */
  createBuffers(buffers) {
    const gl = this.gl;
    for (const [name, { data, size, usage }] of Object.entries(buffers))
      this.named.set(name, this.upload(data ? bytesOf(data) : new Uint8Array(size), usage));
    for (const [name, { writes = [] }] of Object.entries(buffers)) {
      for (const { offset, data } of writes) {
        const from = this.range(data);
        gl.bindBuffer(gl.COPY_READ_BUFFER, from.buffer);
        gl.bindBuffer(gl.COPY_WRITE_BUFFER, this.named.get(name).buffer);
        gl.copyBufferSubData(gl.COPY_READ_BUFFER, gl.COPY_WRITE_BUFFER, from.offset, offset,
          from.size);
      }
    }
    gl.bindBuffer(gl.COPY_READ_BUFFER, null);
    gl.bindBuffer(gl.COPY_WRITE_BUFFER, null);
  }

  /** @param {any} draw @returns {WebGLProgram} made current */
  link({ shader, capture }) {
    const gl = this.gl, program = gl.createProgram();
    const sources = [[gl.VERTEX_SHADER, shader.vertex],
      [gl.FRAGMENT_SHADER, shader.fragment ?? "#version 300 es\nvoid main() {}"]];
    for (const [kind, source] of sources) {
      const part = gl.createShader(kind);
      gl.shaderSource(part, [source].flat().join("\n"));
      gl.compileShader(part);
      if (!gl.getShaderParameter(part, gl.COMPILE_STATUS)) throw Error(gl.getShaderInfoLog(part));
      gl.attachShader(program, part);
    }
    if (capture) gl.transformFeedbackVaryings(program, capture.varyings, gl.INTERLEAVED_ATTRIBS);
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS))
      throw Error(gl.getProgramInfoLog(program));
    gl.useProgram(program);
    return program;
  }

  /** @param {number} code of a GLSL type @returns {string} such as "FLOAT_VEC2" */
  typeName(code) {
    return Object.keys(WebGL2RenderingContext).find((name) => this.gl[name] === code);
  }

  /** @param {WebGLProgram} program @param {any} attribute @returns {[number, string]} */
  input(program, { name, shaderLocation }) {
    const gl = this.gl, location = shaderLocation ?? gl.getAttribLocation(program, name);
    for (let i = 0; i < gl.getProgramParameter(program, gl.ACTIVE_ATTRIBUTES); i++) {
      const active = gl.getActiveAttrib(program, i);
      if (gl.getAttribLocation(program, active.name) === location)
        return [location, this.typeName(active.type)];
    }
    return [location, "FLOAT"]; // a later column of a matrix
  }

  /** @param {WebGLProgram} program @param {any} draw @returns what the data holds */
  bindAttributes(program, { vertexBuffers = [], constants = [], firstInstance = 0 }) {
    const gl = this.gl, held = { vertex: Infinity, instance: Infinity };
    for (const { data, arrayStride, stepMode = "vertex", attributes } of vertexBuffers) {
      const { buffer, offset, size } = this.range(data);
      const formats = attributes.map(({ format }) => /^(\D+)(\d+)(?:x(\d))?$/.exec(format));
      const stride = arrayStride ??
        formats.reduce((sum, [, , bits, count = 1]) => sum + (bits / 8) * count, 0);
      held[stepMode] = Math.min(held[stepMode], Math.floor(size / stride));
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
      attributes.forEach((attribute, i) => {
        const [, kind, bits, count = 1] = formats[i], type = gl[GL_TYPES[storedType(kind, bits)]];
        const [location, inputType] = this.input(program, attribute);
        const skipped = stepMode === "instance" ? firstInstance * stride : 0;
        const start = offset + attribute.offset + skipped;
        if (inputType.startsWith("FLOAT"))
          gl.vertexAttribPointer(location, count, type, kind.endsWith("norm"), stride, start);
        else gl.vertexAttribIPointer(location, count, type, stride, start);
        gl.vertexAttribDivisor(location, stepMode === "instance" ? 1 : 0);
        gl.enableVertexAttribArray(location);
      });
    }
    gl.bindBuffer(gl.ARRAY_BUFFER, null);
    for (const constant of constants) {
      const [location, type] = this.input(program, constant);
      const setter = { F: "vertexAttrib4fv", I: "vertexAttribI4iv", U: "vertexAttribI4uiv" };
      gl[setter[type[0]]](location, Object.assign([0, 0, 0, 1], constant.value));
    }
    return held;
  }

  /** @param {WebGLProgram} program @param {Record<string, any>} uniforms */
  setUniforms(program, uniforms) {
    const gl = this.gl;
    for (const [name, value] of Object.entries(uniforms)) {
      const [index] = gl.getUniformIndices(program, [name.replace(/\[\d+\]$/, "[0]")]);
      const type = this.typeName(gl.getActiveUniform(program, index).type);
      const location = gl.getUniformLocation(program, name), values = [value].flat().map(Number);
      const matrix = /MAT(.*)/.exec(type), count = /VEC(\d)/.exec(type)?.[1] ?? 1;
      const suffix = { F: "f", I: "i", B: "i", U: "ui" }[type[0]];
      if (matrix) gl[`uniformMatrix${matrix[1]}fv`](location, false, values);
      else gl[`uniform${count}${suffix}v`](location, values);
    }
  }

  /** @param {WebGLProgram} program @param {Record<string, any>} blocks */
  bindBlocks(program, blocks) {
    const gl = this.gl;
    Object.entries(blocks).forEach(([name, data], binding) => {
      let range = this.range(data);
      if (range.offset % gl.getParameter(gl.UNIFORM_BUFFER_OFFSET_ALIGNMENT))
        range = this.upload(this.read(data));
      gl.uniformBlockBinding(program, gl.getUniformBlockIndex(program, name), binding);
      gl.bindBufferRange(gl.UNIFORM_BUFFER, binding, range.buffer, range.offset, range.size);
    });
  }

  /** @param {number} target @param {any} texture */
  uploadTexels(target, { size: [width, height, depth], format = "rgba8unorm", data }) {
    const gl = this.gl, [, channels, bits, kind, srgb] = /^(\D+)(\d+)(\w+)(-srgb)?$/.exec(format);
    const ending = { unorm: "", snorm: "_SNORM", float: "F", uint: "UI", sint: "I" }[kind];
    const internal = gl[srgb ? "SRGB8_ALPHA8" : channels.toUpperCase() + bits + ending];
    const layout = gl[(channels === "r" ? "RED" : channels.toUpperCase()) +
      (kind.endsWith("int") ? "_INTEGER" : "")];
    const type = gl[GL_TYPES[storedType(kind, bits)]], { buffer, offset } = this.range(data);
    const faceBytes = (width * height * channels.length * bits) / 8;
    gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, buffer);
    if (target === gl.TEXTURE_2D)
      gl.texImage2D(target, 0, internal, width, height, 0, layout, type, offset);
    else if (target === gl.TEXTURE_CUBE_MAP)
      for (let face = 0; face < 6; face++)
        gl.texImage2D(gl.TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, internal, width, height, 0, layout,
          type, offset + face * faceBytes);
    else gl.texImage3D(target, 0, internal, width, height, depth, 0, layout, type, offset);
    gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, null);
  }

  /** @param {WebGLProgram} program @param {Record<string, any>} textures */
  async bindTextures(program, textures) {
    const gl = this.gl;
    let unit = 0; // stays empty, for samplers that have no texture
    for (const [name, texture] of Object.entries(textures)) {
      const { dimension = "2d", filter = "nearest", wrap = "clamp-to-edge", image } = texture;
      const target = gl[TARGETS[dimension]];
      gl.activeTexture(gl.TEXTURE0 + ++unit);
      gl.bindTexture(target, gl.createTexture());
      gl.uniform1i(gl.getUniformLocation(program, name), unit);
      if (image)
        gl.texImage2D(target, 0, gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE,
          await createImageBitmap(new Blob([bytesOf(image)]), { premultiplyAlpha: "none" }));
      else this.uploadTexels(target, texture);
      const magnifying = filter === "nearest" ? gl.NEAREST : gl.LINEAR;
      if (filter === "mipmap") gl.generateMipmap(target);
      gl.texParameteri(target, gl.TEXTURE_MAG_FILTER, magnifying);
      gl.texParameteri(target, gl.TEXTURE_MIN_FILTER,
        filter === "mipmap" ? gl.LINEAR_MIPMAP_LINEAR : magnifying);
      ["S", "T", "R"].forEach((axis, i) => gl.texParameteri(target, gl[`TEXTURE_WRAP_${axis}`],
        gl[WRAPS[Array.isArray(wrap) ? wrap[i] : wrap]]));
    }
  }

  /** @param {any} draw */
  setState({ shader, blend = "none", depthTest = false, cullMode = "none", frontFace = "ccw" }) {
    const gl = this.gl, kept = blend === "add" ? gl.ONE : gl.ONE_MINUS_SRC_ALPHA;
    const switches = { BLEND: blend !== "none", DEPTH_TEST: depthTest,
      CULL_FACE: cullMode !== "none", RASTERIZER_DISCARD: !shader.fragment };
    for (const [name, on] of Object.entries(switches)) gl[on ? "enable" : "disable"](gl[name]);
    gl.blendFuncSeparate(gl.SRC_ALPHA, kept, gl.ONE, kept);
    gl.cullFace(cullMode === "front" ? gl.FRONT : gl.BACK);
    gl.frontFace(frontFace === "cw" ? gl.CW : gl.CCW);
  }

  /** @param {any} draw */
  async draw(draw) {
    const gl = this.gl, program = this.link(draw);
    const { topology = "triangle-list", indexFormat = "uint32", firstVertex = 0 } = draw;
    gl.bindVertexArray(gl.createVertexArray());
    const held = this.bindAttributes(program, draw), mode = gl[MODES[topology]];
    const instances = draw.instanceCount ??
      (held.instance === Infinity ? 1 : held.instance - (draw.firstInstance ?? 0));
    this.setUniforms(program, draw.uniforms ?? {});
    this.bindBlocks(program, draw.uniformBlocks ?? {});
    await this.bindTextures(program, draw.textures ?? {});
    this.setState(draw);
    if (draw.capture) {
      const { buffer, offset, size } = this.range(draw.capture);
      gl.bindBufferRange(gl.TRANSFORM_FEEDBACK_BUFFER, 0, buffer, offset, size);
      gl.beginTransformFeedback(mode);
    }
    if (draw.indices) {
      // WebGL keeps index buffers apart from all others, so captured indices go through the CPU.
      const bytes = this.read(draw.indices), target = gl.ELEMENT_ARRAY_BUFFER;
      gl.bindBuffer(target, this.upload(bytes, "static", target).buffer);
      gl.drawElementsInstanced(mode, bytes.length / ARRAYS[indexFormat].BYTES_PER_ELEMENT,
        gl[GL_TYPES[indexFormat]], 0, instances);
    } else {
      const count = draw.vertexCount ?? held.vertex - firstVertex;
      gl.drawArraysInstanced(mode, firstVertex, count, instances);
    }
    if (draw.capture) gl.endTransformFeedback();
    gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, null);
    Object.keys(draw.uniformBlocks ?? {}).forEach((_, binding) =>
      gl.bindBufferBase(gl.UNIFORM_BUFFER, binding, null));
  }
}

/**
 * @param {string} text a scene whose background is #rrggbb
 * @param {string[]} outputs names of buffers
 * @returns {Promise<string[]>} base64 of the RGBA rows, bottom first, then of each buffer
 */
async function runScene(text, outputs) {
  const scene = JSON.parse(text), interpreter = new Interpreter(scene), gl = interpreter.gl;
  gl.clearColor(...[...Uint8Array.fromHex(scene.background.slice(1))].map((c) => c / 255), 1);
  gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
  interpreter.createBuffers(scene.buffers ?? {});
  for (const draw of scene.draws) await interpreter.draw(draw);
  const { width, height } = gl.canvas, pixels = new Uint8Array(width * height * 4);
  gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  const results = [pixels, ...outputs.map((buffer) => interpreter.read({ buffer }))];
  const error = gl.getError();
  gl.getExtension("WEBGL_lose_context").loseContext();
  if (error) throw Error(`WebGL error 0x${error.toString(16)}`);
  return results.map((bytes) => bytes.toBase64());
}
