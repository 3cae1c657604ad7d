"""Holds the daemon to a corpus of real files.

models/expected.tsv gives three.js's triangle count and outline for each model, or "-" for none;
corrections.tsv, beside this file, replaces the rows that three.js gets wrong and says why. Every
file in awkward/cases.tsv must give the picture of awkward/clean.stl.
"""

import argparse
import csv
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

from tests.corpus import pictures
from tests.support.daemon import Daemon, Reply, running_daemon

LEAST_OVERLAP = 0.995
AWKWARD_OPTIONS = "up=z&shading=flat"
# As for the WebGPU scenes: rounding may move a few edge samples.
CHANNEL_TOLERANCE = 8
MOST_DIFFERING_PIXELS = 40

Row = dict[str, str]


class Failure(Exception):
    pass


def read_table(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    if not rows:
        sys.exit(f"{path} lists no files")
    return rows


def post(daemon: Daemon, target: str, file: Path) -> Reply:
    reply = daemon.post(target, file.read_bytes())
    if reply.status != 200:
        raise Failure(f"{target} gave {reply.status}: {reply.body.decode(errors='replace')}")
    return reply


def render(daemon: Daemon, file: Path, options: str) -> Image.Image:
    picture = pictures.decode(post(daemon, f"/v1/render?{options}", file).body)
    if pictures.is_empty(picture):
        raise Failure(f"the picture with {options or 'default options'} is empty")
    return picture


def check_model(daemon: Daemon, models: Path, row: Row) -> str:
    file = models / row["file"]
    triangles = json.loads(post(daemon, "/v1/inspect", file).body)["triangles"]
    if row["triangles"] not in ("-", str(triangles)):
        raise Failure(f"{triangles} triangles, not {row['triangles']}")
    if row["outline"] == "-":
        return f"{triangles} triangles"
    ours = render(daemon, file, f"projection=orthographic&up={row['up']}&width=768")
    theirs = pictures.decode((models / row["outline"]).read_bytes())
    overlap = pictures.outline_overlap(ours, theirs)
    if overlap < LEAST_OVERLAP:
        raise Failure(f"the outlines overlap by {overlap:.4f}, less than {LEAST_OVERLAP}")
    return f"{triangles} triangles, overlap {overlap:.4f}"


def check_models(
    daemon: Daemon, models: Path, tiles: list[tuple[str, Image.Image]]
) -> Iterator[tuple[str, str | Failure]]:
    corrections = {r["file"]: r for r in read_table(Path(__file__).with_name("corrections.tsv"))}
    for row in read_table(models / "expected.tsv"):
        name = row["file"]
        try:
            tiles.append((name, render(daemon, models / name, "")))
            note = check_model(daemon, models, row | corrections.get(name, {}))
            yield name, note + (", as in corrections.tsv" if name in corrections else "")
        except Failure as failure:
            yield name, failure


def check_awkward(daemon: Daemon, folder: Path) -> Iterator[tuple[str, str | Failure]]:
    clean = render(daemon, folder / "clean.stl", AWKWARD_OPTIONS)
    for row in read_table(folder / "cases.tsv"):
        name = f"awkward/{row['file']}"
        try:
            picture = render(daemon, folder / row["file"], AWKWARD_OPTIONS)
            count = pictures.differing_pixels(picture, clean, CHANNEL_TOLERANCE)
            note = f"{count} pixels differ from the clean picture"
            yield name, note if count <= MOST_DIFFERING_PIXELS else Failure(note)
        except Failure as failure:
            yield name, failure


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder that holds models/ and awkward/")
    parser.add_argument("--sheet", type=Path, help="where to write a contact sheet of the models")
    arguments = parser.parse_args()

    passed = failed = 0
    tiles: list[tuple[str, Image.Image]] = []
    with running_daemon("--workers", "1") as daemon:
        models = check_models(daemon, arguments.corpus / "models", tiles)
        for results in models, check_awkward(daemon, arguments.corpus / "awkward"):
            for name, result in results:
                is_failure = isinstance(result, Failure)
                print(f"{'FAIL' if is_failure else 'ok  '} {name}: {result}", flush=True)
                passed, failed = passed + (not is_failure), failed + is_failure
    if arguments.sheet and tiles:
        pictures.write_sheet(arguments.sheet, tiles)
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
