"""Measures of the daemon, as a client on loopback sees it."""

import concurrent.futures
import contextlib
import dataclasses
import http.client
import re
import statistics
import time
from pathlib import Path

from tests.support.daemon import Daemon, running_daemon

FLAGS = ("--cache-mb", "0")
STAGES = ("queue", "parse", "upload", "draw", "encode")


@dataclasses.dataclass(frozen=True)
class Answer:
    milliseconds: float
    stages: dict[str, float]
    png: bytes


class Client:
    """One connection, kept alive."""

    def __init__(self, daemon: Daemon) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", daemon.port)

    def close(self) -> None:
        self._connection.close()

    def render(self, model: Path, query: str = "") -> Answer:
        started = time.perf_counter()
        self._connection.putrequest("POST", f"/v1/render?{query}")
        self._connection.putheader("Content-Length", str(model.stat().st_size))
        self._connection.endheaders()
        with model.open("rb") as file:
            self._connection.sock.sendfile(file)
        response = self._connection.getresponse()
        body = response.read()
        elapsed = (time.perf_counter() - started) * 1000
        if response.status != 200:
            raise RuntimeError(f"{model.name}: {body.decode()}")
        timing = re.findall(r"(\w+);dur=([\d.]+)", response.headers["Server-Timing"])
        return Answer(elapsed, {stage: float(duration) for stage, duration in timing}, body)


@dataclasses.dataclass(frozen=True)
class Load:
    per_second: float
    median: float
    p99: float


def under_load(daemon: Daemon, models: list[Path], clients: int, seconds: float) -> Load:
    """Each client sends the models in turn, the next as soon as it has an answer."""

    def keep_asking(first: int) -> list[float]:
        times: list[float] = []
        with contextlib.closing(Client(daemon)) as client:
            while time.perf_counter() - started < seconds:
                times.append(client.render(models[(first + len(times)) % len(models)]).milliseconds)
        return times

    started = time.perf_counter()
    with concurrent.futures.ThreadPoolExecutor(clients) as pool:
        times = [one for many in pool.map(keep_asking, range(clients)) for one in many]
    rate = len(times) / (time.perf_counter() - started)
    return Load(rate, statistics.median(times), statistics.quantiles(times, n=100)[-1])


def _worker_bytes(daemon: Daemon, field: str) -> int:
    (worker,) = daemon.workers()
    found = re.search(rf"{field}:\s*(\d+) kB", Path(f"/proc/{worker}/status").read_text())
    assert found
    return int(found[1]) * 1024


def settle() -> None:
    """Workers compile their less common shaders in their first idle seconds."""
    time.sleep(5)


def worker_memory(model: Path) -> tuple[int, int]:
    """A worker's idle size, and its peak over a few requests."""
    with running_daemon(*FLAGS, "--workers", "1") as daemon:
        settle()
        idle = _worker_bytes(daemon, "VmRSS")
        with contextlib.closing(Client(daemon)) as client:
            for _ in range(5):
                client.render(model)
        return idle, _worker_bytes(daemon, "VmHWM")


def milliseconds_until_ready() -> float:
    started = time.perf_counter()
    with running_daemon(*FLAGS):
        return (time.perf_counter() - started) * 1000
