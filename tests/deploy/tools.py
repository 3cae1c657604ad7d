"""What all the deployment tests use: commands, waiting, and the check that a daemon draws."""

import functools
import os
import re
import socket
import subprocess
import tempfile
import time
import unittest
import urllib.request
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tests.corpus.pictures import decode, differing_pixels, is_empty

DAEMON = os.environ.get("VX_TEST_DAEMON", "build/vertexd")
SCENE = Path("tests/fixtures/scenes/quad.json")
MODEL = Path("tests/fixtures/gltf/draco.glb")
COMMAND_SECONDS = 3600
WAIT_SECONDS = 120


def run(*command: str | Path, **options: Any) -> str:
    """The command's standard output. If it fails, so does the test, with its last words."""
    done = subprocess.run(command, capture_output=True, timeout=COMMAND_SECONDS, **options)
    output, errors = (text.decode(errors="replace") for text in (done.stdout, done.stderr))
    words = " ".join(map(str, command))
    assert not done.returncode, f"{words}: {done.returncode}\n{output[-6000:]}\n{errors[-6000:]}"
    return str(output).strip()


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + WAIT_SECONDS
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.05)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def scratch_folder() -> Path:
    """Lasts until the calling module's tests have ended."""
    folder = tempfile.TemporaryDirectory(prefix="vertexd-")
    unittest.addModuleCleanup(folder.cleanup)
    return Path(folder.name)


def is_ready(url: str) -> bool:
    command = ["curl", "-fs", "-m", "5", "-o", "/dev/null", f"{url}/readyz"]
    return subprocess.run(command).returncode == 0


def sum_of(url: str, series: str) -> int:
    """Of the Prometheus samples whose name and labels start with this pattern."""
    with urllib.request.urlopen(f"{url}/metrics", timeout=WAIT_SECONDS) as reply:
        return sum(map(int, re.findall(rf"^{series}\S* (\d+)$", reply.read().decode(), re.M)))


def assert_is_the_scene(picture: bytes) -> None:
    """Against what a browser's WebGPU drew."""
    expected = decode(SCENE.with_suffix(".png").read_bytes())
    assert differing_pixels(decode(picture), expected, 8) <= 40


def assert_draws(url: str) -> None:
    """A scene and a GLB, sent with curl."""

    def render(body: Path) -> bytes:
        command = ["curl", "-fsS", "-m", "60", "--data-binary", f"@{body}", f"{url}/v1/render"]
        return subprocess.check_output(command)

    assert_is_the_scene(render(SCENE))
    picture = decode(render(MODEL))
    assert picture.size == (512, 512) and not is_empty(picture)


@functools.cache
def build_package() -> Path:
    run("make", "deb")
    return max(Path("build").glob("vertexd_*_*.deb"), key=lambda path: path.stat().st_mtime)
