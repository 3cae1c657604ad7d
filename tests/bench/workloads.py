"""The files that are measured."""

import dataclasses
from collections.abc import Callable
from pathlib import Path

from tests.bench import meshes

GENERATED: dict[str, tuple[Callable[[meshes.Mesh], bytes], int]] = {
    "knot-1k.stl": (meshes.as_stl, 1_000),
    "knot-9k.stl": (meshes.as_stl, 9_000),
    "knot-70k.stl": (meshes.as_stl, 70_000),
    "knot-1M.stl": (meshes.as_stl, 1_000_000),
    "knot-5k.obj": (meshes.as_obj, 5_000),
    "knot-15k.glb": (meshes.as_glb, 15_000),
    "knot-225k.3mf": (meshes.as_3mf, 225_000),
    "knot-70k.ply": (meshes.as_ply, 70_000),
    "knot-70k.json": (meshes.as_json, 70_000),
    "knot-70k.vxb": (meshes.as_vxb, 70_000),
}

# Real files, each in place of the generated one that stands in for it.
CORPUS = {
    "knot-9k.stl": "stl/utah_teapot.stl",
    "knot-5k.obj": "obj/pirate.obj",
    "knot-15k.glb": "gltf/DamagedHelmet.glb",
    "knot-225k.3mf": "3mf/seam_test_object.3mf",
    "knot-70k.stl": "stl/stanford_bunny.stl",
}


@dataclasses.dataclass(frozen=True)
class Workload:
    path: Path

    @property
    def for_peers(self) -> Path:
        """No peer reads our scenes: they get the same mesh in the form that they read fastest."""
        is_scene = self.path.suffix in (".json", ".vxb")
        return self.path.with_suffix(".ply") if is_scene else self.path


def generated(folder: Path, name: str) -> Workload:
    path = folder / name
    if not path.exists():
        write, triangles = GENERATED[name]
        path.write_bytes(write(meshes.knot(triangles)))
    return Workload(path)


def standard(folder: Path, corpus: Path | None) -> dict[str, Workload]:
    """By the name of the generated file, whether or not a real one takes its place."""
    return {
        name: Workload(corpus / "models" / CORPUS[name])
        if corpus and name in CORPUS
        else generated(folder, name)
        for name in GENERATED
    }
