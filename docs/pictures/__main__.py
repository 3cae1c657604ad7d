"""Writes the sample part, and has the daemon draw the manual's pictures."""

import io
import json
from pathlib import Path

from PIL import Image

from docs.pictures import bracket
from tests.bench import meshes
from tests.support.daemon import Daemon, running_daemon

HERE = Path(__file__).parent

# The queries are those of docs/recipes.md.
RECIPES = {
    "plain.png": "width=256",
    "shadow.png": "width=256&shadow=true&color=e8833a",
    "edges.png": "width=256&edges=sharp&color=eee&view=iso&projection=orthographic",
    "dimensions.png": "width=256&dimensions=true",
    "normals.png": "width=256&shading=normals",
    "depth.png": "width=256&shading=depth",
    "sheet.png": "width=200&views=front,right,top,iso&projection=orthographic&edges=sharp",
    "turntable.webp": "width=256&turntable=24&format=webp&shadow=true",
}


def draw(daemon: Daemon, body: bytes, query: str) -> bytes:
    reply = daemon.post(f"/v1/render?{query}&compression=small", body)
    if reply.status != 200:
        raise RuntimeError(reply.body.decode())
    return reply.body


def brass_knot() -> bytes:
    mesh = meshes.knot(60_000)
    scene = {
        "positions": mesh.positions.ravel().tolist(),
        "indices": mesh.triangles.ravel().tolist(),
        "material": {"color": "#f5c871", "metallic": 1, "roughness": 0.3},
    }
    return json.dumps(scene).encode()


def draw_banner(daemon: Daemon, part: bytes) -> None:
    side = 300
    tiles = [
        (part, "shadow=true&margin=0"),
        (brass_knot(), "shading=smooth&shadow=true&azimuth=15&elevation=20&margin=0.02"),
        (part, "dimensions=true&edges=sharp&color=e8833a"),
    ]
    banner = Image.new("RGBA", (side * len(tiles), side))
    for place, (body, query) in enumerate(tiles):
        tile = Image.open(io.BytesIO(draw(daemon, body, f"width={side}&{query}")))
        banner.paste(tile, (side * place, 0))
    banner.save(HERE / "banner.png", optimize=True)


def main() -> None:
    part = bracket.as_stl()
    Path("clients/curl/bracket.stl").write_bytes(part)
    with running_daemon() as daemon:
        for name, query in RECIPES.items():
            (HERE / name).write_bytes(draw(daemon, part, query))
        draw_banner(daemon, part)


if __name__ == "__main__":
    main()
