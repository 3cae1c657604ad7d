"""Scenes about textures."""

import base64
import io
from typing import Any

from PIL import Image

from tests.browser.building import (
    VERSION,
    Case,
    Json,
    array,
    example,
    fractions,
    noise,
    painted,
    scene,
    striped,
    typed,
)


def texels(*size: int, seed: int = 1, **keys: Any) -> Json:
    count = 4 * size[0] * size[1] * (size[2] if len(size) > 2 else 1)
    return {"size": list(size), "data": typed("uint8", noise(count, seed)), **keys}


def encoded(picture: Image.Image, form: str) -> Json:
    file = io.BytesIO()
    picture.save(file, form, lossless=True)
    return {"base64": base64.b64encode(file.getvalue()).decode()}


def textured_quad_example() -> Case:
    draw = example("textured-quad")
    draw["vertexBuffers"] = [{"data": draw.pop("vertices"), **draw.pop("layout")}]
    draw["indices"] = typed("uint32", draw["indices"])
    tiles = draw["textures"]["tiles"]
    tiles["data"] = typed("uint8", tiles["data"])
    background = draw.pop("background")
    return Case(scene(draw, background=background, width=512, height=512))


def filters_and_wraps() -> Case:
    textures = {
        "maps[0]": texels(3, 2, filter="linear", wrap="repeat"),
        "maps[1]": texels(3, 2, filter="linear"),
        "maps[2]": texels(3, 2, wrap="mirror-repeat"),
        "maps[3]": texels(3, 2, wrap=["repeat", "clamp-to-edge", "repeat"]),
    }
    colors = [f"texture(maps[{i}], uv * vec2(8, 3) - 1.0).rgb" for i in range(4)]
    return Case(scene(striped("uniform sampler2D maps[4];", *colors, textures=textures)))


def mipmaps() -> Case:
    color = "textureLod(map, uv, floor(uv.y * 8.0) / 2.0).rgb"
    textures = {"map": texels(16, 8, filter="mipmap")}
    return Case(scene(painted("uniform sampler2D map;", color, textures=textures)))


def array_volume_and_cube() -> Case:
    draw = striped(
        """uniform highp sampler2DArray layers; uniform highp sampler3D volume;
        uniform samplerCube cube;""",
        "texture(layers, vec3(uv * 4.0, floor(uv.y * 3.0))).rgb",
        "texture(volume, vec3(uv * 3.0, uv.y)).rgb",
        "texture(cube, vec3(1, uv * vec2(24, 6) - vec2(15, 3))).rgb",
        "texture(cube, vec3(-1, uv * vec2(24, 6) - vec2(21, 3))).rgb",
        textures={
            "layers": texels(2, 2, 3, dimension="2d-array", wrap="repeat"),
            "volume": texels(2, 2, 3, seed=2, dimension="3d", filter="linear", wrap="repeat"),
            "cube": texels(2, 2, 6, seed=3, dimension="cube", filter="linear"),
        },
    )
    return Case(scene(draw))


def texel_formats() -> Case:
    halves = typed("uint16", [0x3000 + 11 * byte for byte in noise(18)])
    signed = [byte - 128 for byte in noise(36)]
    formats = [
        ("r8unorm", typed("uint8", noise(9)), "", "1.0"),
        ("rgb8unorm", typed("uint8", noise(27)), "", "1.0"),
        ("rgba8unorm-srgb", typed("uint8", noise(36)), "", "1.0"),
        ("rg8snorm", typed("sint8", signed[:18]), "", "-1.0"),
        ("rg16float", halves, "", "1.0"),
        ("rgba32float", fractions(36), "", "1.0"),
        ("rg16uint", typed("uint16", [200 * byte for byte in noise(18)]), "u", "51000.0"),
        ("rgba32sint", typed("sint32", signed), "i", "-128.0"),
    ]
    declarations, colors, textures = "", [], {}
    for i, (name, data, prefix, scale) in enumerate(formats):
        declarations += f"uniform highp {prefix}sampler2D map{i};"
        colors.append(f"vec3(texture(map{i}, uv * vec2(8, 1)).rgb) / {scale}")
        textures[f"map{i}"] = {"size": [3, 3], "format": name, "data": data, "wrap": "repeat"}
    return Case(scene(striped(declarations, *colors, textures=textures)))


def encoded_images() -> Case:
    picture = Image.frombytes("RGBA", (8, 6), bytes(byte | 1 for byte in noise(8 * 6 * 4)))
    smooth = Image.linear_gradient("L").resize((32, 24))
    textures = {
        "png": {"image": encoded(picture, "PNG")},
        "webp": {"image": encoded(picture.convert("RGB"), "WEBP"), "filter": "linear"},
        "jpeg": {"image": encoded(smooth, "JPEG")},
    }
    colors = [f"texture({name}, uv).rgb" for name in textures] + ["texture(png, uv).aaa"]
    return Case(scene(striped("uniform sampler2D png, webp, jpeg;", *colors, textures=textures)))


def texels_from_a_named_buffer() -> Case:
    patch = {"offset": 16, "data": typed("uint8", [255] * 8)}
    buffers = {"atlas": {"data": typed("uint8", noise(200)), "writes": [patch]}}
    textures = {
        "flat_map": {"size": [4, 4], "data": {"buffer": "atlas", "offset": 3}},
        "cube": {"size": [2, 2, 6], "dimension": "cube", "data": {"buffer": "atlas", "offset": 64}},
    }
    draw = striped(
        "uniform sampler2D flat_map; uniform samplerCube cube;",
        "texture(flat_map, uv * vec2(2, 1)).rgb",
        "texture(cube, vec3(uv * vec2(12, 6) - vec2(9, 3), 1.01)).rgb",
        textures=textures,
    )
    return Case(scene(draw, buffers=buffers))


def sampler_without_a_texture() -> Case:
    draw = painted("uniform sampler2D nothing;", "texture(nothing, uv).rga * 0.5 + uv.xyy * 0.5")
    return Case(scene(draw), warnings=("missing_texture",))


def material_texture() -> Case:
    image = encoded(Image.frombytes("RGB", (5, 5), bytes(noise(75))), "PNG")
    vertices = [-0.8, 0.9, 0.1, 0.1, -0.9, -0.7, 0.3, 0.9, 0.9, 0, 0.9, 0.5]
    arrays = [array(vertices, (0, "float32x2", 0), (1, "float32x2", 8))]
    shader = {
        "vertex": f"""{VERSION}layout(location = 0) in vec4 position;
            layout(location = 1) in vec2 uv; out vec2 at;
            void main() {{ gl_Position = position; at = uv; }}""",
        "fragment": f"""{VERSION}uniform sampler2D map; in vec2 at; out vec4 color;
            void main() {{ color = texture(map, at); }}""",
    }
    textures = {"map": {"image": image, "filter": "linear"}}
    return Case(
        scene({"vertexBuffers": arrays, "material": {"texture": image}}),
        in_webgl=scene({"vertexBuffers": arrays, "shader": shader, "textures": textures}),
    )


ALL = [
    textured_quad_example,
    filters_and_wraps,
    mipmaps,
    array_volume_and_cube,
    texel_formats,
    encoded_images,
    texels_from_a_named_buffer,
    sampler_without_a_texture,
    material_texture,
]
