"""Runs the fuzzer on each target for so much CPU time, and prints a table of the runs."""

import argparse
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from tests.fuzz.dictionaries import dictionary
from tests.fuzz.seeds import SEEDS


@dataclass
class Run:
    target: str
    cpu_seconds: float
    executions: int
    edges: int
    log: Path
    clean: bool


def last_number(pattern: str, text: str) -> int:
    return int((["0"] + re.findall(pattern, text))[-1])


def fuzz(build: Path, target: str, seconds: int) -> Run:
    """The corpus stays in the build folder, so each run goes on from the one before."""
    folder = build / "runs" / target
    corpus, words, log = folder / "corpus", folder / "dictionary", folder / "log"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(SEEDS[target]()):
        (corpus / f"seed-{number}").write_bytes(seed)
    words.write_text(dictionary(target))
    command = [
        *(str(build / "fuzzer"), str(corpus), f"-dict={words}", f"-artifact_prefix={folder}/"),
        *("-max_len=8192", "-len_control=100", "-timeout=120", "-malloc_limit_mb=256"),
        "-print_final_stats=1",
    ]
    environment = {
        "UBSAN_OPTIONS": "halt_on_error=1:print_stacktrace=1",
        **os.environ,
        "VX_FUZZ_TARGET": target,
        "VX_FUZZ_SECONDS": str(seconds),
    }
    with log.open("wb") as output:
        process = subprocess.Popen(command, env=environment, stdout=output, stderr=output)
        _, process.returncode, usage = os.wait4(process.pid, 0)
    text = log.read_text(errors="replace")
    return Run(
        target,
        cpu_seconds=usage.ru_utime + usage.ru_stime,
        executions=last_number(r"number_of_executed_units: (\d+)", text),
        edges=last_number(r" cov: (\d+)", text),
        log=log,
        clean=process.returncode == 0,
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("--seconds", type=int, required=True)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("targets", nargs="*", help=f"of {', '.join(SEEDS)}; all by default")
    arguments = parser.parse_intermixed_args()
    targets: list[str] = arguments.targets or list(SEEDS)
    if unknown := set(targets) - set(SEEDS):
        parser.error(f"{min(unknown)} is no target; choose among {', '.join(SEEDS)}")

    print(f"{'target':10}{'CPU s':>7}{'executions':>12}{'edges':>7}", flush=True)
    clean = True
    with ThreadPoolExecutor(arguments.jobs) as pool:
        for run in pool.map(lambda name: fuzz(arguments.build, name, arguments.seconds), targets):
            figures = f"{run.target:10}{run.cpu_seconds:7.0f}{run.executions:12}{run.edges:7}"
            print(figures, "" if run.clean else f"FAILED: see {run.log}", flush=True)
            clean &= run.clean
    return 0 if clean else 1


if __name__ == "__main__":
    sys.exit(main())
