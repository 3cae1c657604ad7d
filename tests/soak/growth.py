"""The load without kills: whether the daemon keeps growing once it is warm."""

import random
import time
from collections.abc import Iterator

from tests.soak import load, usage
from tests.soak.catalog import Catalog
from tests.soak.check import Check
from tests.support.daemon import Daemon, running_daemon

WORKERS = 2
MOST_GROWTH = 0.05
MOST_TARGET_MIB = 96  # the budget of a worker's cache of them
LEAST_WARM_UP = 10_000  # requests, for each worker to have met each shader and filled its pools
SPARE_BODY_SECONDS = 5  # for which the front keeps the files of finished jobs open


def _target_mib(daemon: Daemon) -> float:
    return usage.metric(daemon, "target_cache_bytes") / usage.MIB


def _measure(daemon: Daemon) -> dict[str, float]:
    rested = time.monotonic() + SPARE_BODY_SECONDS + 0.5
    usage.wait_for_rest(daemon)
    time.sleep(max(0, rested - time.monotonic()))
    front, *workers = (usage.memory(pid, "VmRSS") / usage.MIB for pid in usage.processes(daemon))
    descriptors = sum(map(usage.descriptors, usage.processes(daemon)))
    return {
        "the front's MiB": front,
        # They follow the sizes of the last few pictures, up and down by a twentieth of the whole.
        "the workers' MiB without render targets": sum(workers) - _target_mib(daemon),
        # Each asset has one, and which are in the cache at the end is a matter of chance.
        "descriptors": descriptors - usage.metric(daemon, "asset_cache_entries"),
    }


def run(catalog: Catalog, alone: load.Alone, count: int, dice: random.Random) -> Iterator[Check]:
    everything = [load.Step(request) for request in catalog.everything()]
    warm_up = load.plan(catalog, max(count // 2, LEAST_WARM_UP), dice, len(catalog.shaded))
    with running_daemon(*load.FLAGS, "--workers", str(WORKERS)) as daemon:
        warming = load.play(daemon, everything + warm_up)
        before = _measure(daemon)
        result = load.play(daemon, load.plan(catalog, count, dice, len(catalog.shaded)))
        nothing_left = load.check_nothing_left(daemon)
        after = _measure(daemon)
        targets = _target_mib(daemon)
        restarts = usage.metric(daemon, "worker_restarts_total")
    yield load.check_answered(result)
    yield load.check_same(warming.answers + result.answers, alone)
    yield nothing_left
    yield Check(not restarts, "no worker is replaced", f"{restarts} restarts")
    capped = targets <= WORKERS * MOST_TARGET_MIB
    yield Check(capped, "render targets stay within their budget", f"{targets:.0f} MiB")
    for name in before:
        growth = after[name] / before[name] - 1
        figures = f"{before[name]:.4g} to {after[name]:.4g}, {growth:+.1%}"
        yield Check(growth < MOST_GROWTH, f"{name} grow by less than {MOST_GROWTH:.0%}", figures)
