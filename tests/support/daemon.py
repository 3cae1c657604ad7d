"""A private vertexd on a free loopback port, for the suites that are written in Python."""

import contextlib
import dataclasses
import http.client
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping
from pathlib import Path

START_SECONDS = 60
REPLY_SECONDS = 120
# In either log format, and to the end of the line, so that a port is never read half written.
ANNOUNCEMENT = re.compile(r"listening.*?127\.0\.0\.1:(\d+).*\n")


@dataclasses.dataclass(frozen=True)
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def warnings(self) -> list[str]:
        return re.findall(r"\w+", self.headers.get("Vertexd-Warning", ""))


@dataclasses.dataclass(frozen=True)
class Daemon:
    port: int
    pid: int
    log: Path

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    def workers(self) -> list[int]:
        threads = Path(f"/proc/{self.pid}/task").glob("*/children")
        return [int(pid) for children in threads for pid in children.read_text().split()]

    def request(
        self,
        method: str,
        target: str,
        body: bytes | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> Reply:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=REPLY_SECONDS)
        with contextlib.closing(connection):
            connection.request(method, target, body, headers or {})
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())

    def post(self, target: str, body: bytes) -> Reply:
        return self.request("POST", target, body)


def _wait_until_ready(process: "subprocess.Popen[bytes]", log: Path) -> Daemon:
    deadline = time.monotonic() + START_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        announced = ANNOUNCEMENT.search(log.read_text(errors="replace"))
        if announced:
            daemon = Daemon(int(announced[1]), process.pid, log)
            if daemon.request("GET", "/readyz").status == 200:
                return daemon
        time.sleep(0.02)
    raise RuntimeError(f"vertexd did not become ready:\n{log.read_text(errors='replace')}")


@contextlib.contextmanager
def running_daemon(*flags: str) -> Iterator[Daemon]:
    """Runs the program that VX_TEST_DAEMON names, with these flags, until the block ends."""
    program = os.environ.get("VX_TEST_DAEMON", "build/vertexd")
    environment = {k: v for k, v in os.environ.items() if not k.startswith("VERTEXD_")}
    with tempfile.NamedTemporaryFile(prefix="vertexd-", suffix=".log") as log:
        command = [program, "--listen", "127.0.0.1:0", *flags]
        with subprocess.Popen(command, stdout=log, stderr=log, env=environment) as process:
            try:
                yield _wait_until_ready(process, Path(log.name))
            finally:
                process.terminate()
                try:
                    process.wait(START_SECONDS)
                except subprocess.TimeoutExpired:
                    process.kill()
