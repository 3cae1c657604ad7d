"""Scenes about uniform blocks, captures and writes."""

from tests.browser.building import (
    CORNERS,
    Case,
    Json,
    array,
    capturing,
    example,
    fractions,
    painted,
    scene,
    striped,
    tinted,
    typed,
)

PASS_THROUGH = """in vec2 position; in vec3 paint;
    void main() { gl_Position = vec4(position, 0, 1); tint = vec4(paint, 1); }"""


def colored(data: Json, **keys: object) -> Json:
    """Draws vertices of x, y, red, green and blue."""
    arrays = [array(data, ("position", "float32x2", 0), ("paint", "float32x3", 8))]
    return tinted(PASS_THROUGH, vertexBuffers=arrays, **keys)


def blocks_by_range() -> Case:
    draw = striped(
        """layout(std140) uniform Padded { float a; vec3 b; float list[2]; mat3 m; };
        uniform Named { vec4 color; } named;
        layout(std140) uniform Each { vec4 color; } each[2];""",
        "b * a",
        "vec3(list[int(uv.y * 2.0)])",
        "m[int(uv.y * 3.0)]",
        "named.color.rgb",
        "each[0].color.rgb",
        "each[1].color.rgb",
        uniformBlocks={
            "Each[1]": {"buffer": "all", "offset": 256, "size": 16},
            "Padded": {"buffer": "all", "offset": 20},
            "Named": [1, 0.5, 0, 1],
            "Each[0]": {"buffer": "all"},
        },
    )
    return Case(scene(draw, buffers={"all": {"data": fractions(80), "usage": "static"}}))


def writes_and_copies() -> Case:
    buffers = {
        "source": {"data": [-0.9, -0.9, 1, 0, 0, 0.9, -0.8, 0, 1, 0], "usage": "static"},
        "patched": {
            "size": 60,
            "usage": "dynamic",
            "writes": [
                {"offset": 20, "data": {"buffer": "source"}},
                {"offset": 0, "data": typed("float32", [0, 0.9, 0, 0, 1])},
                {"offset": 28, "data": {"buffer": "source", "offset": 28, "size": 8}},
            ],
        },
    }
    return Case(scene(colored({"buffer": "patched"}), buffers=buffers), {"patched": "float32"})


def captured_instances_drawn_later() -> Case:
    vertex = """in vec2 corner; in float size; out vec2 place; out vec3 paint;
        void main() {
            place = corner * size + vec2(float(gl_InstanceID) * 0.6 - 0.6, 0.03);
            paint = vec3(corner, size) * 0.5 + 0.5;
        }"""
    arrays = [
        array([-1, -1, 1, -0.9, 0.1, 1], ("corner", "float32x2", 0)),
        array([0.2, 0.5, 0.35], ("size", "float32", 0), stepMode="instance"),
    ]
    first = capturing(
        vertex, "made", "place", "paint", vertexBuffers=arrays, topology="triangle-list"
    )
    first["capture"]["offset"] = 20
    second = colored({"buffer": "made", "offset": 20, "size": 180})
    buffers = {"made": {"data": fractions(60), "usage": "stream"}}
    return Case(scene(first, second, buffers=buffers), {"made": "float32"})


def capture_while_drawing() -> Case:
    vertex = """in vec2 corner; out mat2 turn;
        void main() {
            turn = mat2(corner, -corner.y, 3);
            gl_Position = vec4(corner * 1.5, 0, 2);
            tint = vec4(corner * 0.5 + 0.5, 0, 1);
        }"""
    draw = tinted(
        vertex,
        vertexBuffers=[array([-1, -1, 3, -0.7, -0.8, 0.9], ("corner", "float32x2", 0))],
        capture={"varyings": ["tint", "gl_Position", "turn"], "buffer": "seen"},
    )
    return Case(scene(draw, buffers={"seen": {"size": 144}}), {"seen": "float32"})


def captured_indices() -> Case:
    vertex = "flat out uint index; void main() { index = uint(gl_VertexID * 5 % 7); }"
    vertices = [2 * n - 1 if i % 5 < 2 else n for i, n in enumerate(fractions(35, 5))]
    draws = [
        capturing(vertex, "order", "index", vertexCount=9),
        colored(typed("float32", vertices), indices={"buffer": "order"}),
    ]
    return Case(scene(*draws, buffers={"order": {"size": 36}}), {"order": "uint32"})


def capture_as_texture_and_block() -> Case:
    vertex = """uniform float phase; out vec4 texel;
        void main() { texel = fract(float(gl_VertexID) * vec4(0.11, 0.23, 0.37, 1) + phase); }"""
    reader = striped(
        "uniform sampler2D map; uniform Made { vec4 rows[16]; };",
        "texture(map, uv * vec2(2, 1)).rgb * 0.5",
        "rows[int(uv.y * 16.0)].rgb * 0.5",
        textures={"map": {"size": [4, 4], "format": "rgba32float", "data": {"buffer": "made"}}},
        uniformBlocks={"Made": {"buffer": "made"}},
        blend="add",
    )
    first, second = (
        capturing(vertex, "made", "texel", vertexCount=16, uniforms={"phase": phase})
        for phase in (0.005, 0.305)
    )
    buffers = {"made": {"size": 256}}
    return Case(scene(first, reader, second, reader, buffers=buffers), {"made": "float32"})


def ping_pong() -> Case:
    vertex = "in vec4 value; out vec4 next; void main() { next = value.yzwx * 0.75 + 0.125; }"
    steps = [
        capturing(
            vertex, to, "next", vertexBuffers=[array({"buffer": of}, ("value", "float32x4", 0))]
        )
        for of, to in [("ping", "pong"), ("pong", "ping")] * 3
    ]
    shown = painted(
        "uniform Result { vec4 rows[8]; };",
        "rows[int(uv.y * 8.0)].rgb",
        uniformBlocks={"Result": {"buffer": "ping"}},
    )
    buffers = {"ping": {"data": fractions(40000)}, "pong": {"size": 160000}}
    return Case(scene(*steps, shown, buffers=buffers), {"ping": "float32", "pong": "float32"})


def capture_read_by_the_built_in_shader() -> Case:
    vertex = """in vec2 corner; out vec2 place; out vec3 paint;
        void main() { place = corner * 0.75; paint = vec3(corner * 0.5 + 0.5, 1); }"""
    arrays = [array(CORNERS, ("corner", "float32x2", 0))]
    first = capturing(vertex, "made", "place", "paint", vertexBuffers=arrays)
    made, buffers = {"buffer": "made"}, {"made": {"size": 80}}
    built_in = {
        "vertexBuffers": [array(made, (0, "float32x2", 0), (1, "float32x3", 8))],
        "topology": "triangle-strip",
    }
    return Case(
        scene(first, built_in, buffers=buffers),
        in_webgl=scene(first, colored(made, topology="triangle-strip"), buffers=buffers),
    )


def particles_example() -> Case:
    particles = example("particles")
    particles["buffers"]["state"] = {"data": [2 * n - 1 for n in fractions(8000)]}
    return Case(particles, {"next": "float32"})


ALL = [
    blocks_by_range,
    writes_and_copies,
    captured_instances_drawn_later,
    capture_while_drawing,
    captured_indices,
    capture_as_texture_and_block,
    ping_pong,
    capture_read_by_the_built_in_shader,
    particles_example,
]
