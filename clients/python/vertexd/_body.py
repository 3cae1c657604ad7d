"""From what the user has to the bytes of a request."""

import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, BinaryIO, Protocol

from ._arrays import has_buffer
from ._scene import encode_scene
from ._side_files import find_side_files


class Array(Protocol):
    """A NumPy array, or anything else that offers the buffer protocol."""

    def __len__(self) -> int:
        ...


FilePath = str | os.PathLike[str]
Source = FilePath | bytes | BinaryIO | Mapping[str, Any] | Array
SideFiles = Iterable[FilePath] | Mapping[str, FilePath | bytes]


def _encode_form(files: Mapping[str, bytes]) -> bytes:
    """The boundary comes from the content, so the same files always give the same asset id."""
    digest = hashlib.sha256()
    for content in files.values():
        digest.update(content)
    boundary = b"--" + digest.hexdigest().encode()
    pieces = []
    for name, content in files.items():
        quoted = re.sub(rb'["\r\n]', lambda match: b"%%%02X" % match[0][0], os.fsencode(name))
        header = b'\r\nContent-Disposition: form-data; name="file"; filename="%s"\r\n\r\n' % quoted
        pieces += [boundary, header, content, b"\r\n"]
    return b"".join([*pieces, boundary, b"--\r\n"])


def _name_side_files(side_files: SideFiles, folder: Path) -> Mapping[str, FilePath | bytes]:
    if isinstance(side_files, Mapping):
        return side_files
    if isinstance(side_files, (str, os.PathLike)):
        raise TypeError("side_files takes a list of paths, or a mapping of names to contents")
    root = Path(os.path.abspath(folder))
    paths = [Path(os.path.abspath(path)) for path in side_files]
    return {
        path.relative_to(root).as_posix() if path.is_relative_to(root) else path.name: path
        for path in paths
    }


def _encode_alone(source: Any) -> bytes:
    if isinstance(source, (str, os.PathLike)):
        return Path(source).read_bytes()
    if isinstance(source, Mapping):
        return encode_scene(source)
    if hasattr(source, "read"):
        content = source.read()
        return content.encode() if isinstance(content, str) else bytes(content)
    if has_buffer(source) and memoryview(source).format == "B" and memoryview(source).ndim == 1:
        return bytes(source)
    return encode_scene({"positions": source})


def encode_body(source: Source, side_files: SideFiles | None) -> bytes:
    content = _encode_alone(source)
    model = Path(source if isinstance(source, (str, os.PathLike)) else "model")
    if side_files is None:
        side_files = find_side_files(model, content)
    others = _name_side_files(side_files, model.parent)
    if not others:
        return content
    if isinstance(source, Mapping):
        raise TypeError("a scene has no side files; put their bytes into the scene")
    files = {model.name: content}
    for name in sorted(others):
        files.setdefault(name, _encode_alone(others[name]))
    return _encode_form(files)
