"""The tools that people use today. Each turns a model file into a 512² antialiased PNG."""

import base64
import contextlib
import dataclasses
import http.server
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from tests.support.browser import running_browser

HERE = Path(__file__).parent


@dataclasses.dataclass(frozen=True)
class Peer:
    name: str
    suffixes: tuple[str, ...]
    draw: Callable[[Path, Path], float]  # model and picture, to milliseconds


def _since(started: float) -> float:
    return (time.perf_counter() - started) * 1000


@contextlib.contextmanager
def _display() -> Iterator[dict[str, str]]:
    """The environment of a program that draws on a private X server."""
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1024x768x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            yield {**os.environ, "DISPLAY": f":{server.stdout.readline().strip()}"}
        finally:
            server.terminate()


@contextlib.contextmanager
def vtk(_folder: Path) -> Iterator[Peer]:
    command = [sys.executable, str(HERE / "vtk_peer.py")]
    with _display() as environment, subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment
    ) as process:

        def draw(model: Path, picture: Path) -> float:
            assert process.stdin and process.stdout
            started = time.perf_counter()
            print(model, picture, sep="\t", file=process.stdin, flush=True)
            if not process.stdout.readline():
                raise RuntimeError(f"VTK stopped on {model}")
            return _since(started)

        yield Peer("VTK", (".stl", ".obj", ".ply"), draw)


@contextlib.contextmanager
def f3d(_folder: Path) -> Iterator[Peer]:
    with _display() as environment:

        def draw(model: Path, picture: Path) -> float:
            options = ["--dry-run", "--fxaa", "--resolution=512,512", f"--output={picture}"]
            started = time.perf_counter()
            subprocess.run(["f3d", model, *options], env=environment, check=True)
            return _since(started)

        yield Peer("F3D", (".stl", ".obj", ".ply", ".glb"), draw)


@contextlib.contextmanager
def three(folder: Path) -> Iterator[Peer]:
    offered = {"/": HERE / "three_peer.html"}

    class Handler(http.server.SimpleHTTPRequestHandler):
        def translate_path(self, path: str) -> str:
            return str(offered.get(unquote(path)) or super().translate_path(path))

        def log_message(self, format: str, *args: Any) -> None:
            pass

    server = http.server.ThreadingHTTPServer(
        ("127.0.0.1", 0), lambda *request: Handler(*request, directory=str(folder))
    )
    threading.Thread(target=server.serve_forever, daemon=True).start()
    with server, running_browser() as browser:
        browser.get(f"http://127.0.0.1:{server.server_port}/")

        def draw(model: Path, picture: Path) -> float:
            offered[f"/model/{model.name}"] = model
            elapsed, png = browser.execute_script(
                "return thumbnail(...arguments)",
                quote(f"/model/{model.name}"),
                model.suffix.lower(),
            )
            picture.write_bytes(base64.b64decode(png.partition(",")[2]))
            return float(elapsed)

        yield Peer("three.js", (".stl", ".obj", ".ply", ".glb", ".3mf"), draw)
        server.shutdown()


ALL = (vtk, three, f3d)
