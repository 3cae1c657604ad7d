"""Each target's first inputs, made from the fixtures."""

import json
import zipfile
from collections.abc import Callable, Iterable, Iterator
from itertools import cycle
from pathlib import Path

FIXTURES = Path("tests/fixtures")

QUERIES = (
    "width=16&height=12&background=%23fa08&antialias=false&camera=fit&margin=0.1&fov=60",
    "width=24&view=iso&up=-x&projection=orthographic&edges=sharp&color=teal&shading=flat",
    "width=12&views=front,top,iso&columns=2&format=jpeg&quality=40&edges=all&pointSize=3",
    "width=12&turntable=2&duration=0.5&format=webp&azimuth=-10&elevation=89&shading=smooth",
    "width=48&dimensions=true&shadow=true&compression=small&color=rgba(9,8,7,0.5)",
    "width=16&eye=1,2,3e1&target=0,0,0&shading=depth&background=0.1,0.2,0.3&_x=1&label=a+b",
    "width=16",
)


def files(*patterns: str) -> list[bytes]:
    return [path.read_bytes() for pattern in patterns for path in sorted(FIXTURES.glob(pattern))]


def form(parts: Iterable[tuple[str, bytes]]) -> bytes:
    head = '--cut\r\nContent-Disposition: form-data; name="f"; filename="{}"\r\n\r\n'
    body = b"".join(head.format(name).encode() + content + b"\r\n" for name, content in parts)
    return body + b"--cut--\r\n"


def unpacked(*patterns: str) -> Iterator[bytes]:
    """Archives as forms, where no checksum or compression stands between a mutation and a part."""
    for path in sorted(path for pattern in patterns for path in FIXTURES.glob(pattern)):
        with zipfile.ZipFile(path) as archive:
            yield form((name, archive.read(name)) for name in archive.namelist())


def text() -> Iterator[bytes]:
    yield from (f"?{query}".encode() for query in QUERIES)
    yield b"r" + bytes(4096)
    yield from files("glsl/*.frag")
    yield from (b"v" + source for source in files("glsl/*.vert"))


def wire() -> Iterator[bytes]:
    yield from files("vxb/*", "multipart/*", "gzip/*", "awkward/*.gz", "scenes/quad.json")
    yield b"?layout=position:float32x3,color:unorm8x4&topology=line-loop\n" + bytes(range(96))
    yield b"?input=vertices&layout=position:sint16x2,uv:float16x2\n" + bytes(range(48))
    yield json.dumps({"vertices": {"asset": "0" * 64, "offset": 4, "size": 36}}).encode()


def obj() -> Iterator[bytes]:
    yield from files("*/*.obj")
    yield from unpacked("zip/*")
    yield form((path.name, path.read_bytes()) for path in sorted(FIXTURES.glob("obj/pyramid.*")))


def archive() -> Iterator[bytes]:
    yield from files("*/*.3mf", "zip/*")
    yield from unpacked("3mf/*")


def render() -> Iterator[bytes]:
    scenes = ("scenes/[iqs]*.json", "scenes/layouts-0[0-5].json", "json/hand*")
    bodies = files(*scenes, "stl/*", "obj/*.obj", "ply/*", "gltf/*", "zip/*", "3mf/*")
    for query, body in zip(cycle(QUERIES), bodies):
        yield f"?{query}\n".encode() + body


SEEDS: dict[str, Callable[[], Iterable[bytes]]] = {
    "gltf": lambda: files("gltf/*"),
    "json": lambda: files("json/*", "scenes/*.json"),
    "archive": archive,
    "dae_fbx": lambda: files("dae/*", "fbx/*"),
    "image": lambda: files("image/*"),
    "obj": obj,
    "ply_off": lambda: files("*/*.ply", "off/*"),
    "wire": wire,
    "stl": lambda: files("*/*.stl"),
    "text": text,
    "render": render,
}
