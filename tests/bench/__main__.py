"""Prints the tables of docs/performance.md. Every tool's last picture is left in the folder."""

import argparse
import contextlib
import statistics
import subprocess
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

from tests.bench import ours, workloads
from tests.bench.workloads import Workload
from tests.support.daemon import Daemon, running_daemon

T = TypeVar("T")
PeerTimes = dict[str, dict[Path, float]]

WARM_UP_ROUNDS, LEAST_ROUNDS, SECONDS_EACH = 2, 7, 1.5
CLIENTS, LOAD_SECONDS = 8, 8
LOADS = {
    "small": ("knot-9k.stl", "knot-5k.obj"),
    "medium": ("knot-70k.stl", "knot-70k.ply"),
    "both": ("knot-9k.stl", "knot-5k.obj", "knot-70k.stl", "knot-70k.ply"),
}


def repeated(measure: Callable[[], T]) -> list[T]:
    for _ in range(WARM_UP_ROUNDS):
        measure()
    results: list[T] = []
    deadline = time.monotonic() + SECONDS_EACH
    while len(results) < LEAST_ROUNDS or time.monotonic() < deadline:
        results.append(measure())
    return results


def cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.1f}" if value < 100 else f"{value:.0f}"
    return "–" if value is None else str(value)


def table(title: str, head: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    names = list(head)
    print(f"\n{title}\n\n| {' | '.join(names)} |\n|---|{'--:|' * (len(names) - 1)}")
    for row in rows:
        print(f"| {' | '.join(cell(value) for value in row)} |", flush=True)


def baseline(folder: Path, command: str, path: Path) -> list[float]:
    output = subprocess.check_output([folder / "baselines", command, path])
    return [float(word) for word in output.split()]


def time_peers(folder: Path, chosen: list[Workload]) -> PeerTimes:
    from tests.bench import peers  # needs packages that --alone does without

    times: PeerTimes = {}
    for start in peers.ALL:
        with start(folder) as peer:
            times[peer.name] = {
                model: statistics.median(
                    repeated(lambda: peer.draw(model, folder / f"{model.name}.{peer.name}.png"))
                )
                for model in dict.fromkeys(workload.for_peers for workload in chosen)
                if model.suffix.lower() in peer.suffixes
            }
    return times


def best_peer(times: PeerTimes, workload: Workload) -> float | None:
    known = (by_model.get(workload.for_peers) for by_model in times.values())
    return min(filter(None, known), default=None)


def report_latency(daemon: Daemon, folder: Path, chosen: list[Workload], peers: PeerTimes) -> None:
    latency, stages, sizes = [], [], []
    for workload in chosen:
        name = workload.path.name
        with contextlib.closing(ours.Client(daemon)) as client:
            answers = repeated(lambda: client.render(workload.path))
            small = client.render(workload.path, "compression=small")
        total = statistics.median(answer.milliseconds for answer in answers)
        best = best_peer(peers, workload)
        theirs = [by_model.get(workload.for_peers) for by_model in peers.values()]
        (floor,) = baseline(folder, "floor", workload.path)
        latency.append([name, total, *theirs, floor, best and f"{best / total:.1f}×"])

        medians = [statistics.median(a.stages[stage] for a in answers) for stage in ours.STAGES]
        stages.append([name, *medians, total - sum(medians)])

        picture = folder / f"{name}.vertexd.png"
        picture.write_bytes(answers[-1].png)
        (libpng,) = baseline(folder, "png", picture)
        ratios = [f"{len(answer.png) / libpng:.2f}×" for answer in (answers[-1], small)]
        sizes.append([name, len(answers[-1].png), *ratios])

    head = ["file", "vertexd", *peers, "bare llvmpipe", "lead"]
    table("File in, PNG out: median milliseconds", head, latency)
    table("Stages: median milliseconds", ["file", *ours.STAGES, "transfer"], stages)
    table("PNG size against libpng's defaults", ["file", "bytes", "fast", "small"], sizes)


def report_throughput(daemon: Daemon, standard: dict[str, Workload], peers: PeerTimes) -> None:
    rows = []
    for name, members in LOADS.items():
        mix = [standard[member] for member in members]
        load = ours.under_load(daemon, [one.path for one in mix], CLIENTS, LOAD_SECONDS)
        peer = 1000 * len(mix) / sum(best_peer(peers, one) or 0 for one in mix) if peers else None
        lead = peer and f"{load.per_second / peer:.1f}×"
        rows.append([name, load.per_second, peer, lead, load.median, load.p99])
    head = ["models", "a second", "best warm peer", "lead", "median ms", "p99 ms"]
    table(f"Throughput with {CLIENTS} clients", head, rows)


def report_resources(folder: Path, standard: dict[str, Workload]) -> None:
    scene, large = standard["knot-70k.json"].path, standard["knot-1M.stl"].path
    reader, cjson = baseline(folder, "json", scene)
    idle, peak = ours.worker_memory(large)
    rows: list[list[object]] = [
        ["JSON scene read on one thread, MB/s", scene.stat().st_size / reader / 1000],
        ["the same against cJSON alone", f"{cjson / reader:.1f}×"],
        ["idle worker, MB", idle / 1e6],
        [
            f"growth at its peak for {large.name}",
            f"{(peak - idle) / large.stat().st_size:.1f}× the body",
        ],
        ["from start to ready, ms", statistics.median(repeated(ours.milliseconds_until_ready))],
    ]
    table("Other measures", ["measure", "figure"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, required=True, help="for models and pictures")
    parser.add_argument("--corpus", type=Path, help="a folder with real files under models/")
    parser.add_argument("--alone", action="store_true", help="leave the peers out")
    parser.add_argument("files", nargs="*", type=Path, help="time only these")
    arguments = parser.parse_args()

    folder = arguments.folder.resolve()
    standard = {} if arguments.files else workloads.standard(folder, arguments.corpus)
    chosen = [*standard.values(), *map(Workload, arguments.files)]
    peers = {} if arguments.alone else time_peers(folder, chosen)
    with running_daemon(*ours.FLAGS) as daemon:
        ours.settle()
        report_latency(daemon, folder, chosen, peers)
        if standard:
            report_throughput(daemon, standard, peers)
    if standard:
        report_resources(folder, standard)


if __name__ == "__main__":
    main()
