"""Draws each scene in Chromium's WebGL 2 and in vertexd, and compares pixels and buffers."""

import argparse
import base64
import contextlib
import fnmatch
import functools
import http.server
import io
import json
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image
from selenium import webdriver
from selenium.common.exceptions import JavascriptException

from tests.browser import buffer_scenes, shading_scenes, texture_scenes
from tests.browser.building import Case
from tests.support.browser import running_browser
from tests.support.daemon import Daemon, running_daemon

# Two rasterisers round differently, and disagree on the odd pixel whose centre is on an edge.
CHANNEL_TOLERANCE = 3
DIFFERING_SHARE = 0.002
# A picture that is nearly all background would agree whatever was wrong.
LEAST_COVERED_SHARE = 0.04
FLOAT_TOLERANCE = 1e-5


class Disagreement(Exception):
    pass


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: object) -> None:
        pass


@contextlib.contextmanager
def serving_page() -> Iterator[str]:
    handler = functools.partial(QuietHandler, directory=str(Path(__file__).parent))
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/page.html"
        finally:
            server.shutdown()


def render(daemon: Daemon, case: Case, query: str) -> bytes:
    reply = daemon.post(f"/v1/render?{query}", json.dumps(case.scene).encode())
    if reply.status != 200:
        raise Disagreement(f"vertexd answered {reply.status}: {reply.body.decode()}")
    if reply.warnings != list(case.warnings):
        raise Disagreement(f"vertexd warned of {reply.warnings}")
    return reply.body


def compare_pictures(ours: Image.Image, theirs: Image.Image, background: str) -> str:
    wanted = np.asarray(theirs, dtype=int)
    covered = (wanted[..., :3] != list(bytes.fromhex(background[1:]))).any(axis=2).mean()
    if covered < LEAST_COVERED_SHARE:
        raise Disagreement(f"WebGL drew on only {covered:.1%} of the picture")
    differing = np.abs(np.asarray(ours, dtype=int) - wanted).max(axis=2) > CHANNEL_TOLERANCE
    summary = f"{differing.sum()} of {differing.size} pixels differ"
    if differing.mean() > DIFFERING_SHARE:
        raise Disagreement(summary)
    return summary


def compare_buffers(name: str, number_type: str, ours: bytes, theirs: bytes) -> str:
    got, wanted = np.frombuffer(ours, number_type), np.frombuffer(theirs, number_type)
    tolerance = FLOAT_TOLERANCE if number_type == "float32" else 0
    if not wanted.any():
        raise Disagreement(f"WebGL left {name} empty")
    if got.shape != wanted.shape or not np.allclose(got, wanted, tolerance, tolerance):
        raise Disagreement(f"{name} is {got}, and in WebGL {wanted}")
    return f"{got.size} numbers of {name} agree"


def check(daemon: Daemon, browser: webdriver.Chrome, case: Case, picture_path: Path) -> str:
    pixels, *buffers = map(
        base64.b64decode,
        browser.execute_script(  # type: ignore[no-untyped-call]
            "return runScene(...arguments)",
            json.dumps(case.in_webgl or case.scene),
            list(case.outputs),
        ),
    )
    ours = Image.open(io.BytesIO(render(daemon, case, "antialias=false"))).convert("RGBA")
    theirs = Image.frombytes("RGBA", ours.size, pixels, "raw", "RGBA", 0, -1)
    Image.fromarray(np.hstack([ours, theirs])).save(picture_path)
    findings = [compare_pictures(ours, theirs, case.scene["background"])]
    for (name, number_type), wanted in zip(case.outputs.items(), buffers):
        got = render(daemon, case, f"output={name}")
        findings.append(compare_buffers(name, number_type, got, wanted))
    return "; ".join(findings)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pictures", type=Path, required=True, help="gets ours beside WebGL's")
    parser.add_argument("--filter", default="*", help="a pattern for the scenes' names")
    arguments = parser.parse_args()
    arguments.pictures.mkdir(parents=True, exist_ok=True)
    makers = [*shading_scenes.ALL, *texture_scenes.ALL, *buffer_scenes.ALL]

    passed = failed = 0
    with running_daemon("--workers", "1") as daemon, serving_page() as url:
        with running_browser() as browser:
            browser.get(url)
            for make in makers:
                name = make.__name__
                if not fnmatch.fnmatch(name, arguments.filter):
                    continue
                try:
                    findings = check(daemon, browser, make(), arguments.pictures / f"{name}.png")
                    print(f"ok    {name}: {findings}")
                    passed += 1
                except (Disagreement, JavascriptException) as problem:
                    print(f"FAIL  {name}: {problem}")
                    failed += 1
    print(f"{passed} passed, {failed} failed")
    return 0 if passed and not failed else 1


if __name__ == "__main__":
    sys.exit(main())
