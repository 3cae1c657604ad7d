"""The requests that the load is mixed from, each with the statuses that it may get."""

import dataclasses
import gzip
import hashlib
import json
import random
from collections.abc import Iterator, Mapping
from pathlib import Path

from tests.bench import meshes
from tests.browser import buffer_scenes, shading_scenes, texture_scenes

FIXTURES = Path("tests/fixtures")
PICTURES_OF_A_SUBJECT = 8


@dataclasses.dataclass(frozen=True, eq=False)
class Request:
    name: str
    method: str
    target: str
    body: bytes | None = None
    headers: Mapping[str, str] = dataclasses.field(default_factory=dict)
    statuses: tuple[int, ...] = (200,)
    asset: bytes | None = None  # to upload when the daemon says that it lacks it
    repeatable: bool = True  # its reply depends on nothing but the request


@dataclasses.dataclass(frozen=True)
class Subject:
    name: str
    body: bytes
    query: str = ""


@dataclasses.dataclass(frozen=True)
class Catalog:
    plain: list[Request]
    shaded: list[list[Request]]  # by subject; a new worker must compile shaders for each
    others: list[Request]
    bad: list[Request]

    def everything(self) -> list[Request]:
        return [*self.plain, *sum(self.shaded, []), *self.others, *self.bad]


def _fixtures(*patterns: str) -> list[Subject]:
    paths = [path for pattern in patterns for path in sorted(FIXTURES.glob(pattern))]
    return [Subject(str(path.relative_to(FIXTURES)), path.read_bytes()) for path in paths]


def _asset_id(body: bytes) -> str:
    return hashlib.sha256(body).hexdigest()


def _plain_subjects() -> list[Subject]:
    small, large = meshes.knot(600), meshes.knot(6000)
    forms = meshes.as_stl, meshes.as_ply, meshes.as_json, meshes.as_vxb, meshes.as_3mf
    corners = small.positions[small.triangles].tobytes()
    return [
        *(Subject(f"knot {form.__name__}", form(small)) for form in forms),
        Subject("larger knot", meshes.as_stl(large)),
        Subject("bare vertices", corners, "layout=position:float32x3"),
        *_fixtures("awkward/*.stl*", "awkward/*.obj", "awkward/*.ply", "awkward/*.3mf"),
        *_fixtures("3mf/sliced.3mf", "3mf/components.3mf", "obj/frame.obj"),
    ]


def _shaded_subjects() -> list[Subject]:
    knot = meshes.knot(600)
    stl = meshes.as_stl(knot)
    looks = [f"shading={name}" for name in ("unlit", "flat", "smooth", "normals", "depth")]
    looks += ["edges=sharp", "edges=all", "shadow", "antialias=false", "eye=9,8,7&target=0,1,0"]
    looks += ["camera=clip", "color=ff880080"]
    points = "layout=position:float32x3&topology=point-list&pointSize=3"
    makers = [*shading_scenes.ALL, *texture_scenes.ALL, *buffer_scenes.ALL]
    return [
        *(Subject("knot", stl, look) for look in looks),
        *(Subject(make.__name__, json.dumps(make().scene).encode()) for make in makers),
        Subject("points", knot.positions.tobytes(), points),
        Subject("knot as_obj", meshes.as_obj(knot)),
        Subject("knot as_glb", meshes.as_glb(knot)),
        Subject("captured buffer", (FIXTURES / "json/shader.json").read_bytes(), "output=moved"),
        *_fixtures("scenes/*.json", "json/*.json", "vxb/*.vxb", "multipart/*.form", "gzip/*.gz"),
        *_fixtures("stl/*.stl", "ply/*.ply", "off/*.off", "obj/pyramid.obj", "zip/textured.zip"),
        *_fixtures("gltf/*.gl*", "fbx/*.fbx", "dae/*.dae"),
        *_fixtures("3mf/bambu.3mf", "3mf/prusa.3mf", "3mf/materials.3mf"),
    ]


def _random_query(dice: random.Random) -> str:
    """Options that need no shader of their own."""
    most = 512 if dice.random() < 0.03 else 128
    size = f"width={dice.randint(1, most)}&height={dice.randint(1, most)}"
    cameras = [
        f"azimuth={dice.randint(-180, 180)}&elevation={dice.randint(-90, 90)}",
        f"view={dice.choice(['front', 'back', 'left', 'right', 'top', 'bottom', 'iso'])}",
        f"up={dice.choice(['x', 'y', 'z', '-x', '-y', '-z'])}&projection=orthographic",
        f"fov={dice.randint(10, 90)}&margin=0.{dice.randint(0, 3)}",
    ]
    pictures = {
        "format=png": 10,
        f"background={dice.randbytes(3).hex()}": 4,
        f"format=jpeg&quality={dice.randint(1, 100)}": 3,
        "format=webp": 1,
        "compression=small": 1,
    }
    (picture,) = dice.choices(list(pictures), list(pictures.values()))
    return f"{size}&{dice.choice(cameras)}&{picture}"


def _ask(subject: Subject, action: str, query: str, dice: random.Random) -> Request:
    """As a view of an asset, gzipped, chunked, or just as it is."""
    name, body = subject.name, subject.body
    route = f"{action}?{'&'.join(filter(None, [subject.query, query]))}"
    way = dice.randrange(10)
    if way < 3:
        return Request(name, "GET", f"/v1/assets/{_asset_id(body)}/{route}", asset=body)
    if way == 3 and not name.endswith(".gz"):
        packed = gzip.compress(body, 1, mtime=0)
        return Request(name, "POST", f"/v1/{route}", packed, {"Content-Encoding": "gzip"})
    if way == 4:
        return Request(name, "POST", f"/v1/{route}", body, {"Transfer-Encoding": "chunked"})
    return Request(name, "POST", f"/v1/{route}", body)


def _pictures(subject: Subject, dice: random.Random) -> list[Request]:
    queries = [_random_query(dice) for _ in range(PICTURES_OF_A_SUBJECT)]
    return [_ask(subject, "render", query, dice) for query in queries]


def _plain_requests(subject: Subject, dice: random.Random) -> Iterator[Request]:
    yield from _pictures(subject, dice) + _pictures(subject, dice) + _pictures(subject, dice)
    if "sliced" in subject.name:  # it holds a picture, and no mesh to turn or measure
        return
    yield _ask(subject, "inspect", "", dice)
    for extra in "views=front,top,iso&columns=2", "turntable=3&duration=1", "dimensions":
        yield _ask(subject, "render", f"width={dice.randint(16, 96)}&{extra}", dice)


def _asset_requests(subject: Subject) -> Iterator[Request]:
    name, body, path = subject.name, subject.body, f"/v1/assets/{_asset_id(subject.body)}"
    yield Request(name, "POST", "/v1/assets", body, statuses=(201,))
    yield Request(name, "PUT", path, body, statuses=(201,))
    yield Request(name, "HEAD", path, statuses=(200, 404), repeatable=False)
    yield Request(name, "DELETE", path, statuses=(204, 404), repeatable=False)
    yield Request(name, "GET", f"{path}/render", None, {"If-None-Match": "*"}, (304,), body)
    if subject.name == "bare vertices":
        scene = json.dumps({"width": 48, "positions": {"asset": _asset_id(body)}}).encode()
        yield Request("a scene that names an asset", "POST", "/v1/render", scene, asset=body)


def _ballast(dice: random.Random) -> Iterator[Request]:
    """More than the cache holds, so that assets are evicted."""
    for _ in range(12):
        yield Request("ballast", "POST", "/v1/assets", dice.randbytes(1_500_000), statuses=(201,))


def _pages() -> Iterator[Request]:
    for path in "/", "/playground/main.js", "/openapi.json", "/healthz":
        yield Request("page", "GET", path)
    for path in "/metrics", "/v1/capabilities":
        yield Request("page", "GET", path, repeatable=False)
    yield Request("page", "GET", "/readyz", statuses=(200, 503), repeatable=False)
    yield Request("preflight", "OPTIONS", "/v1/render", statuses=(204,))


def _bad_requests() -> Iterator[Request]:
    stl = (FIXTURES / "awkward/clean.stl").read_bytes()
    triangle = b'{"positions": [0,0,0, 1,0,0, 0,1,0], %s}'
    for name, status, query, body in [
        ("cut-off JSON", 400, "", triangle[:20]),
        ("a misspelt key", 400, "", triangle % b'"indicies": [0,1,2]'),
        ("a misspelt option", 400, "widht=64", stl),
        ("no body", 400, "", b""),
        ("an unknown asset", 404, "", b'{"positions": {"asset": "%s"}}' % (b"0" * 64)),
        ("a vast picture", 413, "width=900000", stl),
        ("a vast picture, with a large body", 413, "width=900000", bytes(1_100_000)),
        ("too many frames", 413, "width=4096&turntable=100", stl),
        ("too many instances", 413, "", triangle % b'"instanceCount": 2000000000'),
        ("deep nesting", 413, "", triangle % (b'"_": ' + b"[" * 999 + b"]" * 999)),
        ("prose", 415, "", b"Please draw me a sheep.\n"),
        ("an index past the end", 422, "", triangle % b'"indices": [0,1,3]'),
        ("too few vertices", 422, "", triangle % b'"vertexCount": 6'),
        ("a broken shader", 422, "", triangle % b'"shader": {"vertex": "(", "fragment": ")"}'),
    ]:
        yield Request(name, "POST", f"/v1/render?{query}", body, statuses=(status,))
    yield Request("a wrong hash", "PUT", f"/v1/assets/{'0' * 64}", stl, statuses=(400,))
    yield Request("no such asset", "GET", f"/v1/assets/{'0' * 64}/render", statuses=(404,))
    yield Request("no such route", "GET", "/v1/rendre", statuses=(404,))
    yield Request("a wrong method", "GET", "/v1/render", statuses=(405,))
    yield Request("brotli", "POST", "/v1/render", stl, {"Content-Encoding": "br"}, (415,))
    for whole in _fixtures("gltf/*.glb", "3mf/*.3mf", "vxb/*.vxb", "gzip/*.gz", "dae/*.dae"):
        half = whole.body[: len(whole.body) // 2]
        yield Request(f"half of {whole.name}", "POST", "/v1/render", half, {}, (400, 415, 422))


def build(dice: random.Random, most_shaded: int) -> Catalog:
    plain, shaded = _plain_subjects(), _shaded_subjects()
    shaded = dice.sample(shaded, min(most_shaded, len(shaded)))
    assets = [request for subject in plain[:8] for request in _asset_requests(subject)]
    return Catalog(
        [request for subject in plain for request in _plain_requests(subject, dice)],
        [_pictures(subject, dice) for subject in shaded],
        [*_pages(), *assets, *_ballast(dice)],
        list(_bad_requests()),
    )
