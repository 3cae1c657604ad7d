"""Holds private daemons on loopback to their promises under load; docs/soak.md has the method."""

import argparse
import random
import sys
from collections.abc import Iterable, Iterator

from tests.soak import catalog, growth, kills, load, scaling
from tests.soak.check import Check

FULL_REQUESTS = 50_000
REQUESTS_FOR_A_SHADED_SUBJECT = 250
LOADS = {"kills": kills.run, "growth": growth.run}


def _parts(names: list[str], count: int, seed: int) -> Iterator[tuple[str, Iterable[Check]]]:
    loads = [name for name in LOADS if name in names]
    if loads:
        requests = catalog.build(random.Random(seed), 1 + count // REQUESTS_FOR_A_SHADED_SUBJECT)
        alone = load.ask_alone(requests)
        yield "catalog", [load.check_statuses(alone)]
        for name in loads:
            yield name, LOADS[name](requests, alone, count, random.Random(f"{name} {seed}"))
    if "scaling" in names:
        yield "scaling", scaling.run(full=count >= FULL_REQUESTS)


def main() -> int:
    parts = [*LOADS, "scaling"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--requests", type=int, default=FULL_REQUESTS, help="in each load")
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--seed", type=int, default=1, help="of the catalog and the mix")
    arguments = parser.parse_args()

    passed = failed = 0
    for part, checks in _parts(arguments.only, arguments.requests, arguments.seed):
        for check in checks:
            verdict = "ok  " if check.passed else "FAIL"
            print(f"{verdict} {part}: {check.claim}: {check.figures}", flush=True)
            passed, failed = passed + check.passed, failed + (not check.passed)
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
