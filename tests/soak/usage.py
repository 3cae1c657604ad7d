"""What the daemon's processes use, as the kernel tells it."""

import ctypes
import os
import re
import time
from pathlib import Path

from tests.support.daemon import Daemon

MIB = 1 << 20
REST_SECONDS = 1.2  # a worker gives its free memory back after one second without a job
MOST_RESTS = 50


def processes(daemon: Daemon) -> list[int]:
    return [daemon.pid, *daemon.workers()]


def memory(pid: int, field: str) -> int:
    found = re.search(rf"{field}:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    assert found
    return int(found[1]) * 1024


def descriptors(pid: int) -> int:
    """The processes are not dumpable, so only root may list them; Linux 6.2 gives a count."""
    folder = f"/proc/{pid}/fd"
    return os.stat(folder).st_size or len(os.listdir(folder))


def _cpu_clock(pid: int) -> int:
    clock = ctypes.c_int()
    if ctypes.CDLL(None).clock_getcpuclockid(pid, ctypes.byref(clock)):
        raise ProcessLookupError(pid)
    return clock.value


def cpu_seconds(daemon: Daemon) -> float:
    return sum(time.clock_gettime(_cpu_clock(pid)) for pid in processes(daemon))


def wait_for_rest(daemon: Daemon) -> None:
    """Idle workers first compile shaders ahead, and then trim their heaps."""
    for _ in range(MOST_RESTS):
        before = cpu_seconds(daemon)
        time.sleep(REST_SECONDS)
        if cpu_seconds(daemon) - before < 0.002:
            return
    raise TimeoutError("the daemon keeps working though it has no requests")


def metric(daemon: Daemon, name: str) -> int:
    text = daemon.request("GET", "/metrics").body.decode()
    found = re.search(rf"^vertexd_{name} (\d+)$", text, re.MULTILINE)
    assert found
    return int(found[1])
