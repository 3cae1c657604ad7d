"""Scenes about GLSL, attributes, uniforms and the state of a draw."""

from tests.browser.building import (
    CORNERS,
    Case,
    Json,
    array,
    fractions,
    noise,
    painted,
    scene,
    striped,
    tinted,
    typed,
)

TRIANGLE = [-0.9, -0.8, 0.85, -0.7, 0.1, 0.9]


def glsl_100_by_name() -> Case:
    vertex = """attribute vec4 a_color; attribute vec2 a_position; varying vec4 v_color;
        void main() { v_color = a_color; gl_Position = vec4(a_position, 0.0, 1.0); }"""
    fragment = "precision mediump float; varying vec4 v_color; void main(){gl_FragColor=v_color;}"
    colors = typed("uint8", [255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255])
    arrays = [
        array(TRIANGLE, ("a_position", "float32x2", 0)),
        array(colors, ("a_color", "unorm8x4", 0)),
    ]
    return Case(
        scene({"shader": {"vertex": vertex, "fragment": fragment}, "vertexBuffers": arrays})
    )


def variables_start_at_zero() -> Case:
    declarations = """uniform vec3 unset; float total; struct Sums { float of[2]; };
        float triple(float x) { float s; for (int i = 0; i < 3; i++) s += x; return s; }
        float mean(vec2 v) {
            Sums sums; float counts[2];
            for (int i = 0; i < 2; i++) { sums.of[1] += v[i]; counts[1]++; }
            return sums.of[1] / counts[1];
        }"""
    color = "unset + vec3(triple(uv.x) / 3.0, total += uv.y, mean(uv))"
    return Case(scene(painted(declarations, color)))


def integer_inputs_and_constants() -> Case:
    vertex = """in ivec2 position; in uvec4 bytes; in int shift; in uint divisor; in vec4 base;
        void main() {
            gl_Position = vec4(vec2(position + shift) / 1000.0, 0, 1);
            tint = base + vec4(bytes.rgb / divisor, 0) / 255.0;
        }"""
    arrays = [
        array(typed("sint16", [-700, -600, 900, -500, 50, 990]), ("position", "sint16x2", 0)),
        array(typed("uint8", noise(12)), ("bytes", "uint8x4", 0)),
    ]
    constants = [
        {"name": "shift", "value": [-100]},
        {"name": "divisor", "value": [2]},
        {"name": "base", "value": [0.1, 0.4]},
    ]
    return Case(scene(tinted(vertex, vertexBuffers=arrays, constants=constants)))


def instanced_matrices() -> Case:
    vertex = """layout(location = 0) in vec2 corner; layout(location = 3) in mat3x2 placement;
        void main() {
            gl_Position = vec4(placement * vec3(corner, 1), 0, 1);
            tint = vec4(float(gl_InstanceID) / 4.0, float(gl_VertexID) / 3.0, 1, 1);
        }"""
    placements = [n for i in range(6) for n in (0.15, 0.03 * i, -0.02, 0.4, i / 3 - 1, 0.1 * i)]
    columns = [(3 + column, "float32x2", 8 * column) for column in range(3)]
    arrays = [
        array(CORNERS, (0, "float32x2", 0)),
        array(placements, *columns, stepMode="instance"),
    ]
    return Case(
        scene(tinted(vertex, vertexBuffers=arrays, topology="triangle-strip", firstInstance=1))
    )


def uniforms_of_every_kind() -> Case:
    declarations = """uniform float f; uniform vec3 v; uniform ivec3 i; uniform uvec3 u;
        uniform bvec3 b; uniform mat3 m; uniform mat2x3 wide; uniform mat4x2 tall;
        uniform vec3 list[4], sparse[3];
        struct Light { vec3 color; float power[2]; }; uniform Light lights[2];"""
    draw = striped(
        declarations,
        "v * f",
        "vec3(i + 10) / 20.0",
        "vec3(u >> 24) / 255.0",
        "vec3(b)",
        "m[int(uv.y * 3.0)]",
        "wide[int(uv.y * 2.0)]",
        "vec3(tall[int(uv.y * 4.0)], 0)",
        "list[int(uv.y * 4.0)]",
        "sparse[int(uv.y * 3.0)]",
        "lights[1].color * lights[1].power[int(uv.y * 2.0)]",
        uniforms={
            "f": 0.5,
            "v": [1, 0.5, 2],
            "i": [-7, 0, 9],
            "u": [4000000000, 1 << 30, 7],
            "b": [True, False, True],
            "m": fractions(9),
            "wide": fractions(6, 2),
            "tall": fractions(8, 3),
            "list": fractions(9, 4),
            "sparse[1]": [1, 1, 0],
            "lights[1].color": [0.2, 1, 0.6],
            "lights[1].power": [1, 0.5],
        },
    )
    return Case(scene(draw))


def depth_culling_and_blending() -> Case:
    vertex = """in vec2 corner; uniform vec4 place, paint;
        void main() {
            gl_Position = vec4(corner * place.zw + place.xy, corner.x * place.x, 1);
            tint = paint;
        }"""
    layers: list[tuple[list[float], list[float], Json]] = [
        ([-0.3, 0, 0.6, 0.9], [1, 0, 0, 1], {"depthTest": True}),
        ([0.3, 0, 0.7, 0.8], [0, 1, 0, 1], {"depthTest": True}),
        ([0, 0, -1, 1], [1, 1, 1, 1], {"cullMode": "back"}),
        ([0, 0.4, -1, 0.5], [0, 0, 1, 0.5], {"blend": "alpha"}),
        ([0, -0.4, 1, -0.5], [1, 1, 1, 0.3], {"blend": "add", "cullMode": "front"}),
    ]
    arrays = [array(TRIANGLE, ("corner", "float32x2", 0))]
    draws = [
        tinted(vertex, vertexBuffers=arrays, uniforms={"place": place, "paint": paint}, **state)
        for place, paint, state in layers
    ]
    return Case(scene(*draws))


def points_without_attributes() -> Case:
    vertex = """void main() {
            vec2 cell = vec2(gl_VertexID % 8, gl_VertexID / 8);
            gl_Position = vec4((cell + 0.5) / vec2(4, 3) - 1.0, 0, 1);
            gl_PointSize = 2.0 + 2.0 * cell.y;
            tint = vec4(cell / 7.0, 1, 1);
        }"""
    return Case(scene(tinted(vertex, topology="point-list", firstVertex=3, vertexCount=45)))


ALL = [
    glsl_100_by_name,
    variables_start_at_zero,
    integer_inputs_and_constants,
    instanced_matrices,
    uniforms_of_every_kind,
    depth_culling_and_blending,
    points_without_attributes,
]
