"""The load while a worker is killed every second."""

import contextlib
import dataclasses
import datetime
import json
import os
import random
import signal
import threading
import time
from collections.abc import Iterator

from tests.soak import load
from tests.soak.catalog import Catalog, Request
from tests.soak.check import Check, without_faults
from tests.soak.client import Answer
from tests.support.daemon import Daemon, running_daemon

WORKERS = 4
SHADED_AT_ONCE = 2  # or workers would spend their few seconds of life compiling shaders
CLOCK_SLACK = 0.002  # the log has whole milliseconds


@dataclasses.dataclass(frozen=True)
class Span:
    start: float
    end: float

    def overlaps(self, other: "Span") -> bool:
        return self.start <= other.end + CLOCK_SLACK and other.start <= self.end + CLOCK_SLACK


@contextlib.contextmanager
def _killing(daemon: Daemon, dice: random.Random) -> Iterator[dict[int, float]]:
    """Busy, idle or still starting, any worker may be next. Gives the time of each pid's kill."""
    kills: dict[int, float] = {}
    done = threading.Event()

    def keep_killing() -> None:
        due = time.monotonic() + 0.5
        while not done.wait(due - time.monotonic()):
            due += 1
            living = [pid for pid in daemon.workers() if pid not in kills]
            if living:
                pid = dice.choice(living)
                kills[pid] = time.time()
                with contextlib.suppress(ProcessLookupError):  # the log will show why it had gone
                    os.kill(pid, signal.SIGKILL)

    killer = threading.Thread(target=keep_killing)
    killer.start()
    try:
        yield kills
    finally:
        done.set()
        killer.join()


def _read_endings(daemon: Daemon, kills: dict[int, float]) -> tuple[list[Span], list[str]]:
    """From each kill until the front logged it; and the workers that ended for another reason."""
    deaths, strays = [], []
    for line in daemon.log.read_text().splitlines():
        entry = json.loads(line)
        if entry["event"] != "worker_ended":
            continue
        if entry["pid"] in kills and (entry["reason"], entry.get("signal")) == ("died", "KILL"):
            noticed = datetime.datetime.fromisoformat(entry["time"]).timestamp()
            deaths.append(Span(kills[entry["pid"]], noticed))
        else:
            strays.append(line)
    return deaths, strays


def _jobs_of(failures: list[Answer]) -> list[list[Answer]]:
    """Requests merged into one job report the same time in the queue, to the microsecond."""
    jobs: dict[tuple[Request, str], list[Answer]] = {}
    for answer in failures:
        jobs.setdefault((answer.request, answer.timing.split(",")[0]), []).append(answer)
    return list(jobs.values())


def _check_blame(failures: list[Answer], deaths: list[Span]) -> Check:
    """Each failed job needs a kill of its own, which came while it was in flight."""
    jobs = _jobs_of(failures)
    spans = [Span(min(one.sent for one in job), min(one.received for one in job)) for job in jobs]
    unused, faults = sorted(deaths, key=lambda death: death.start), []
    for span, job in sorted(zip(spans, jobs), key=lambda pair: pair[0].end):
        death = next((death for death in unused if death.overlaps(span)), None)
        if death:
            unused.remove(death)
        else:
            faults.append(f"no kill explains {load.describe(job[0])}")
    figures = f"{len(deaths)} kills failed {len(jobs)} jobs, for {len(failures)} requests"
    return without_faults("only jobs on a killed worker fail", figures, faults)


def run(catalog: Catalog, alone: load.Alone, count: int, dice: random.Random) -> Iterator[Check]:
    steps = load.plan(catalog, count, dice, SHADED_AT_ONCE)
    with running_daemon(*load.FLAGS, "--workers", str(WORKERS), "--log-format", "json") as daemon:
        with _killing(daemon, dice) as kills:
            result = load.play(daemon, steps)
        nothing_left = load.check_nothing_left(daemon)
        deaths, strays = _read_endings(daemon, kills)
    failures = [answer for answer in result.answers if '"code":"worker_died"' in answer.summary]
    excused = set(failures)
    yield load.check_answered(result)
    yield load.check_same((answer for answer in result.answers if answer not in excused), alone)
    yield _check_blame(failures, deaths)
    yield without_faults("no worker ends unless it is killed", f"{len(kills)} killed", strays)
    yield nothing_left
