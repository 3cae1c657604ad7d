"""What a request gives back."""

import dataclasses
import json
import os
import re
from pathlib import Path

from ._transport import Reply

Point = tuple[float, float, float]


def _read_timings(reply: Reply) -> dict[str, float]:
    steps = re.findall(r"(\w+);dur=([\d.]+)", reply.headers.get("Server-Timing", ""))
    return {name: float(milliseconds) for name, milliseconds in steps}


@dataclasses.dataclass(frozen=True)
class Picture:
    """An encoded picture, or the buffer that the option `output` names.

    `warnings` are codes, which inspect explains; `timings` are the server's milliseconds by stage.
    """

    data: bytes = dataclasses.field(repr=False)
    media_type: str
    warnings: tuple[str, ...]
    timings: dict[str, float]
    request_id: str | None

    def __bytes__(self) -> bytes:
        return self.data

    def save(self, path: str | os.PathLike[str]) -> None:
        Path(path).write_bytes(self.data)

    def _repr_png_(self) -> bytes | None:
        """Shows it in a notebook."""
        return self.data if self.media_type == "image/png" else None


def read_picture(reply: Reply) -> Picture:
    return Picture(
        data=reply.body,
        media_type=reply.headers.get_content_type(),
        warnings=tuple(re.findall(r"\w+", reply.headers.get("Vertexd-Warning", ""))),
        timings=_read_timings(reply),
        request_id=reply.headers.get("X-Request-Id"),
    )


@dataclasses.dataclass(frozen=True)
class Inspection:
    """A model's measures. `bounds` is (min, max); `warnings` maps each code to its detail."""

    format: str
    vertices: int
    triangles: int
    lines: int
    points: int
    unit: str | None
    area: float | None
    volume: float | None
    closed: bool
    bounds: tuple[Point, Point] | None
    size: Point | None
    warnings: dict[str, str]
    timings: dict[str, float]


def read_inspection(reply: Reply) -> Inspection:
    found = json.loads(reply.body)
    bounds = found["bounds"]
    found.update(
        bounds=bounds and (tuple(bounds["min"]), tuple(bounds["max"])),
        size=found["size"] and tuple(found["size"]),
        warnings={warning["code"]: warning["detail"] for warning in found["warnings"]},
        timings=_read_timings(reply),
    )
    return Inspection(**{field.name: found[field.name] for field in dataclasses.fields(Inspection)})
