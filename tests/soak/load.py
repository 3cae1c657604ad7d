"""Mixing the catalog into a plan, playing it from many clients, and judging the answers."""

import concurrent.futures
import contextlib
import dataclasses
import random
import time
from collections.abc import Iterable, Mapping, Sequence

from tests.soak import usage
from tests.soak.catalog import Catalog, Request
from tests.soak.check import Check, without_faults
from tests.soak.client import Answer, Client, HangUp
from tests.support.daemon import Daemon, running_daemon

CLIENTS = 32
MOST_SECONDS = 900  # for one plan; what is left then counts as unanswered
# Too little cache for all the assets, so that they are evicted; and patience for a busy machine.
FLAGS = ("--cache-mb", "16", "--timeout-ms", "100000", "--idle-timeout-ms", "100000")
SHARES = {"plain": 60, "shaded": 15, "others": 10, "bad": 15}
SHARE_OF_HANG_UPS = 0.06
GAUGES = "queue_depth", "jobs_running", "inflight_bytes", "reply_bytes"

Alone = Mapping[Request, Answer]


@dataclasses.dataclass(frozen=True)
class Step:
    request: Request
    hang_up: HangUp | None = None
    reset: bool = False


@dataclasses.dataclass(frozen=True)
class Result:
    answers: list[Answer]
    hang_ups: int
    unsent: int
    seconds: float


def plan(catalog: Catalog, count: int, dice: random.Random, shaded_at_once: int) -> list[Step]:
    """The shaded subjects that are in play slide through the catalog as the plan goes on."""
    pools = {"plain": catalog.plain, "others": catalog.others, "bad": catalog.bad}
    steps = []
    for index, kind in enumerate(dice.choices(list(SHARES), list(SHARES.values()), k=count)):
        subject = index * len(catalog.shaded) // count + dice.randrange(shaded_at_once)
        pools["shaded"] = catalog.shaded[subject % len(catalog.shaded)]
        hang_up = dice.choice(list(HangUp)) if dice.random() < SHARE_OF_HANG_UPS else None
        steps.append(Step(dice.choice(pools[kind]), hang_up, dice.random() < 0.5))
    return steps


def play(daemon: Daemon, steps: Sequence[Step], clients: int = CLIENTS) -> Result:
    left = list(reversed(steps))
    answers: list[Answer] = []
    started = time.monotonic()

    def keep_asking(_: int) -> None:
        with contextlib.closing(Client(daemon)) as client:
            while time.monotonic() - started < MOST_SECONDS:
                try:
                    step = left.pop()
                except IndexError:
                    return
                if step.hang_up:
                    client.hang_up(step.request, step.hang_up, step.reset)
                else:
                    answers.append(client.ask(step.request))

    with concurrent.futures.ThreadPoolExecutor(clients) as pool:
        try:
            list(pool.map(keep_asking, range(clients)))
        finally:
            unsent = len(left)
            left.clear()  # after Ctrl-C, the clients stop too
    return Result(answers, len(steps) - unsent - len(answers), unsent, time.monotonic() - started)


def ask_alone(catalog: Catalog) -> Alone:
    with running_daemon(*FLAGS, "--workers", "1") as daemon:
        result = play(daemon, [Step(request) for request in catalog.everything()], clients=1)
    return {answer.request: answer for answer in result.answers}


def describe(answer: Answer) -> str:
    request = answer.request
    return f"{request.name}, {request.method} {request.target}: {answer.summary}"


def check_statuses(alone: Alone) -> Check:
    wrong = [describe(one) for one in alone.values() if one.status not in one.request.statuses]
    return without_faults("alone, each gets its status", f"{len(alone)} different requests", wrong)


def check_answered(result: Result) -> Check:
    faults = [describe(answer) for answer in result.answers if not answer.status]
    faults += [f"not sent within {MOST_SECONDS} s"] * result.unsent
    figures = f"{len(result.answers)} and {result.hang_ups} hang-ups in {result.seconds:.0f} s"
    return without_faults("every request is answered", figures, faults)


def check_same(answers: Iterable[Answer], alone: Alone) -> Check:
    faults, good, refused = [], 0, 0
    for answer in answers:
        request, expected = answer.request, alone[answer.request].summary
        if request.repeatable:
            good, refused = good + (answer.status == 200), refused + (answer.status >= 400)
        differs = request.repeatable and answer.summary != expected
        if differs or answer.status not in request.statuses:
            faults.append(f"{describe(answer)}, but alone {expected}")
    figures = f"{good} replies of 200 and {refused} refusals compared"
    return without_faults("each reply has the bytes that it has alone", figures, faults)


def check_nothing_left(daemon: Daemon) -> Check:
    """Jobs whose clients have hung up may take a while yet."""
    at_rest = dict.fromkeys(GAUGES, 0) | {"connections": 1}
    at_rest["workers_ready"] = usage.metric(daemon, "workers")
    deadline = time.monotonic() + 60
    while True:
        values = {name: usage.metric(daemon, name) for name in at_rest}
        faults = [f"{name} is {value}" for name, value in values.items() if value != at_rest[name]]
        if not faults or time.monotonic() > deadline:
            break
        time.sleep(0.2)
    shared, dropped = (usage.metric(daemon, f"jobs_{name}_total") for name in ("shared", "dropped"))
    evicted = usage.metric(daemon, "asset_evictions_total")
    figures = f"{shared} requests merged, {dropped} jobs dropped, {evicted} assets evicted"
    return without_faults("no job, body, reply or connection is left", figures, faults)
