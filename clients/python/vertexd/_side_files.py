"""The files that an OBJ or glTF model names. The names may be a stranger's, so nothing is taken
from outside the model's folder, and nothing that is hidden."""

import json
import os
import posixpath
import re
import urllib.parse
from collections.abc import Iterator
from pathlib import Path

_GLB_HEADER = 20
_MOST_WORDS = 32


def _locate(folder: Path, beside: str, name: str) -> str | None:
    """The file's path from `folder`, which is resolved."""
    name = name.strip().strip('"').replace("\\", "/")
    for spelling in (name, urllib.parse.unquote(name), posixpath.basename(name)):
        relative = posixpath.normpath(posixpath.join(posixpath.dirname(beside), spelling))
        if not os.path.isfile(folder / relative):
            continue
        real = (folder / relative).resolve()
        if real.is_relative_to(folder) and "/." not in f"/{real.relative_to(folder).as_posix()}":
            return relative
    return None


def _statements(text: bytes, keyword: bytes) -> Iterator[str]:
    for match in re.finditer(keyword + rb"[ \t]+([^\r\n]+)", text):
        yield os.fsdecode(match[1])


def _named_by_obj(folder: Path, model: Path, text: bytes) -> Iterator[str | None]:
    lines = list(_statements(text, b"mtllib"))
    names = [name for line in lines for name in (line, *line.split())]
    found = {_locate(folder, "", name) for name in names} - {None}
    for library in filter(None, found or {_locate(folder, "", f"{model.stem}.mtl")}):
        yield library
        for line in _statements((folder / library).read_bytes(), rb"(?i:map_\w+|bump|norm)"):
            # Options come before a name, which may hold spaces: the longest end that is a file.
            starts = [word.start() for word in re.finditer(r"\S+", line)][:_MOST_WORDS]
            yield next(filter(None, (_locate(folder, library, line[at:]) for at in starts)), None)


def _named_by_gltf(folder: Path, text: bytes) -> Iterator[str | None]:
    if text.startswith(b"glTF"):
        text = text[_GLB_HEADER:_GLB_HEADER + int.from_bytes(text[12:16], "little")]
    try:
        document = json.loads(text)
        items = [*document.get("buffers", ()), *document.get("images", ())]
        uris = [str(item["uri"]) for item in items if "uri" in item]
    except (ValueError, TypeError, AttributeError, RecursionError):
        return  # the server says better what is wrong with it
    yield from (_locate(folder, "", uri) for uri in uris if not uri.startswith("data:"))


def find_side_files(model: Path, content: bytes) -> dict[str, Path]:
    folder, suffix = model.parent.resolve(), model.suffix.lower()
    if suffix == ".obj":
        names = _named_by_obj(folder, model, content)
    elif suffix in (".gltf", ".glb"):
        names = _named_by_gltf(folder, content)
    else:
        return {}
    return {name: folder / name for name in names if name and name != model.name}
