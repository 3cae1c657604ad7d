"""Inputs of ten times the size: whether time and memory grow about linearly."""

import dataclasses
import functools
import itertools
import json
import math
from collections.abc import Callable, Iterator

from tests.bench import meshes
from tests.soak import usage
from tests.soak.check import Check
from tests.support.daemon import Daemon, running_daemon

FLAGS = ("--workers", "1", "--cache-mb", "0", "--max-body-mb", "512", "--timeout-ms", "100000")
ROUNDS = 3
# For ten times the input. Sorting and cache misses take it past 10, and a square takes it to 100.
MOST_RATIO = 20
LEAST_MEMORY = 4 * usage.MIB  # less is lost in the heap's slack and its huge pages


@dataclasses.dataclass(frozen=True)
class Series:
    name: str
    sizes: tuple[int, ...]
    make: Callable[[int], bytes]
    target: str = "/v1/render"


@dataclasses.dataclass(frozen=True)
class Cost:
    seconds: float
    memory: int


_knot = functools.cache(meshes.knot)


def _draws(count: int) -> bytes:
    """Tiles in a grid, each with buffers and a colour of its own."""
    side = math.ceil(math.sqrt(count))
    draws = []
    for index in range(count):
        y, x = divmod(index, side)
        corners = [x, y, 0, x + 0.9, y, 0, x, y + 0.9, 0, x + 0.9, y + 0.9, 0.5]
        material = {"color": [x / side, y / side, 0.5]}
        draws.append({"positions": corners, "indices": [0, 1, 2, 2, 1, 3], "material": material})
    return json.dumps({"draws": draws}).encode()


def _polygon(corners: int) -> bytes:
    """One face of an OBJ, shaped like a saw blade: every other corner is concave."""
    lines = []
    for index in range(corners):
        angle, radius = 2 * math.pi * index / corners, 1 + index % 2 * 50 / corners
        lines.append(f"v {radius * math.cos(angle):.9f} {radius * math.sin(angle):.9f} 0")
    return "\n".join([*lines, "f " + " ".join(map(str, range(1, corners + 1)))]).encode()


def _all_series(full: bool) -> list[Series]:
    triangles = (100_000, 1_000_000, 10_000_000)

    def stl(count: int) -> bytes:
        return meshes.as_stl(_knot(count))

    def ply(count: int) -> bytes:
        return meshes.as_ply(_knot(count))

    always = [
        Series("triangles of an STL", triangles if full else triangles[:2], stl),
        Series("draws", (100, 1000, 10_000), _draws),
        Series("corners of a polygon", (10_000, 100_000), _polygon),
    ]
    slow = [
        Series("draws, from a given eye", (100, 1000, 10_000), _draws, "/v1/render?eye=50,50,300"),
        Series("triangles of a PLY, smooth", triangles, ply, "/v1/render?shading=smooth"),
        Series("triangles of a PLY, inspected", triangles, ply, "/v1/inspect"),
    ]
    return always + slow if full else always


def _cpu_seconds_of(daemon: Daemon, target: str, body: bytes) -> float:
    before = usage.cpu_seconds(daemon)
    reply = daemon.post(target, body)
    if reply.status != 200 or reply.warnings:
        raise RuntimeError(f"{target}: {reply.status} {reply.warnings} {reply.body[:300]!r}")
    return usage.cpu_seconds(daemon) - before


def _measure(series: Series) -> Iterator[Cost]:
    """The sizes rise, so each sets the worker's peak anew."""
    with running_daemon(*FLAGS) as daemon:
        _cpu_seconds_of(daemon, series.target, series.make(series.sizes[0] // 10))
        usage.wait_for_rest(daemon)
        (worker,) = daemon.workers()
        idle = usage.memory(worker, "VmRSS")
        for body in map(series.make, series.sizes):
            seconds = min(_cpu_seconds_of(daemon, series.target, body) for _ in range(ROUNDS))
            yield Cost(seconds, usage.memory(worker, "VmHWM") - idle)


def run(full: bool) -> Iterator[Check]:
    for series in _all_series(full):
        costs = list(_measure(series))
        linear = all(
            large.seconds <= MOST_RATIO * small.seconds
            and large.memory <= MOST_RATIO * max(small.memory, LEAST_MEMORY)
            for small, large in itertools.pairwise(costs)
        )
        figures = "; ".join(
            f"{size:,} take {cost.seconds * 1000:.1f} ms, {cost.memory / usage.MIB:.0f} MiB"
            for size, cost in zip(series.sizes, costs)
        )
        yield Check(linear, series.name, figures)
