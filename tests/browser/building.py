"""What the scenes of the comparison are made from."""

import dataclasses
import json
import random
from collections.abc import Iterable
from pathlib import Path
from typing import Any

Json = dict[str, Any]

VERSION = "#version 300 es\nprecision highp float;\n"
CORNERS = [-1, -1, 1, -1, -1, 1, 1, 1]


@dataclasses.dataclass(frozen=True)
class Case:
    scene: Json
    outputs: dict[str, str] = dataclasses.field(default_factory=dict)  # buffer: NumPy type
    warnings: tuple[str, ...] = ()
    in_webgl: Json | None = None  # the same picture, where WebGL has no such feature


def scene(*draws: Json, **keys: Any) -> Json:
    return {"width": 128, "height": 96, "background": "#102030", "draws": list(draws), **keys}


def example(name: str) -> Json:
    result: Json = json.loads(Path("clients/curl", f"{name}.json").read_text())
    return result


def typed(number_type: str, values: Iterable[float]) -> Json:
    return {"type": number_type, "values": list(values)}


def noise(count: int, seed: int = 1) -> list[int]:
    return list(random.Random(seed).randbytes(count))


def fractions(count: int, seed: int = 1) -> list[float]:
    return [byte / 256 for byte in noise(count, seed)]


def array(data: Any, *attributes: tuple[str | int, str, int], **keys: Any) -> Json:
    """A vertex buffer; each attribute is a name or location, a format and an offset."""
    return {
        "data": data,
        "attributes": [
            {"name" if isinstance(to, str) else "shaderLocation": to, "format": form, "offset": at}
            for to, form, at in attributes
        ],
        **keys,
    }


def tinted(vertex: str, **keys: Any) -> Json:
    """A draw whose vertex shader writes `vec4 tint`."""
    fragment = "in vec4 tint; out vec4 color; void main() { color = tint; }"
    shader = {"vertex": f"{VERSION}out vec4 tint;\n{vertex}", "fragment": VERSION + fragment}
    return {"shader": shader, **keys}


def capturing(vertex: str, buffer: str, *varyings: str, **keys: Any) -> Json:
    capture = {"varyings": list(varyings), "buffer": buffer}
    shader = {"vertex": VERSION + vertex}
    return {"shader": shader, "topology": "point-list", "capture": capture, **keys}


def painted(declarations: str, color: str, **keys: Any) -> Json:
    """A draw that gives each pixel the value of `color`, a vec3 expression of `uv`."""
    vertex = "in vec2 corner; void main() { gl_Position = vec4(corner, 0, 1); }"
    fragment = f"""{declarations}
        out vec4 color;
        void main() {{ vec2 uv = gl_FragCoord.xy / vec2(128, 96); color = vec4({color}, 1); }}"""
    return {
        "shader": {"vertex": VERSION + vertex, "fragment": VERSION + fragment},
        "vertexBuffers": [array(CORNERS, ("corner", "float32x2", 0))],
        "topology": "triangle-strip",
        **keys,
    }


def striped(declarations: str, *colors: str, **keys: Any) -> Json:
    """As `painted`, with an upright stripe for each colour."""
    stripes = f"vec3[]({', '.join(colors)})[int(uv.x * {len(colors)}.0)]"
    return painted(declarations, stripes, **keys)
