"""A scene with arrays in it, as a VXB1 body: its JSON, and then the arrays' bytes."""

import array
import json
import struct
from collections.abc import Callable, Mapping
from typing import Any

from ._arrays import Numbers, has_buffer, pack, read_numbers

_ALIGNMENT = 16
_INDEX_CODES = {"uint32": "I", "uint16": "H", "uint8": "B"}
_COLUMNS = {"positions": (2, 3, 4), "normals": (3,), "colors": (3, 4), "uvs": (2,)}
_CORNERS = {"triangle-list": 3, "line-list": 2}
# Keys whose value is Data, and keys whose members are.
_DATA_KEYS = {"vertices", "data", "texture", "image"}
_DATA_MAPS = {"buffers", "uniformBlocks"}
# Beyond this many times its own size from the origin, float32 visibly dents a model.
_FAR = 1000


def _is_bytes(value: Any) -> bool:
    return isinstance(value, (bytes, bytearray))


def _holds_numbers(value: Any) -> bool:
    """Rather than Data that is spelt out, or bytes."""
    return value is not None and not isinstance(value, Mapping) and not _is_bytes(value)


def _reads_only_floats(holder: Mapping[str, Any]) -> bool:
    layout = holder.get("layout", holder)
    attributes = layout.get("attributes") if isinstance(layout, Mapping) else layout
    if isinstance(attributes, str):
        return all(":float32" in entry for entry in attributes.split(","))
    return bool(attributes) and all(
        str(item.get("format", item.get("type", "FLOAT"))).startswith(("float32", "FLOAT", "5126"))
        for item in attributes or ()
    )


def _colour_range(numbers: Numbers) -> int:
    """The value that stands for full intensity."""
    if numbers.code in ("B", "H"):
        return 255 if numbers.code == "B" else 65535
    whole = all(isinstance(value, int) for value in numbers.values)
    return 255 if whole and max(numbers.values, default=0) > 1 else 1


def _move_to_origin(numbers: Numbers) -> tuple[Numbers, list[float] | None]:
    """Also gives the transform that puts them back, if they were moved."""
    values = numbers.values
    if numbers.code in ("f", "e") or numbers.columns not in (None, 3) or len(values) < 3:
        return numbers, None
    size = max(max(values[axis::3]) - min(values[axis::3]) for axis in range(3))
    origin = values[:3]
    if not max(max(origin), -min(origin)) > _FAR * size:
        return numbers, None
    moved = array.array("d", (value - origin[index % 3] for index, value in enumerate(values)))
    return Numbers(moved, numbers.shape, "d"), [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, *origin, 1]


class _Encoder:
    def __init__(self) -> None:
        self.payload = bytearray()

    def add(self, data: bytes) -> dict[str, Any]:
        self.payload += bytes(-len(self.payload) % _ALIGNMENT)
        self.payload += data
        return {"buffer": "payload", "offset": len(self.payload) - len(data), "size": len(data)}

    def data(self, value: Any, holder: Mapping[str, Any]) -> Any:
        """An array keeps its type, unless no buffer has that type or only floats are read."""
        if not has_buffer(value):
            return self.walk(value)
        view = memoryview(value)
        if _is_bytes(value) or view.format.startswith("T{"):  # records are interleaved vertices
            return self.add(view.tobytes())
        numbers = read_numbers(value)
        if numbers.code != "B" and _reads_only_floats(holder):
            return self.add(pack(numbers.values, "f"))
        if view.itemsize == 8:
            return list(numbers.values)  # the server gives them the type that they are read as
        return self.add(pack(numbers.values, numbers.code))

    def walk(self, value: Any, key: str = "") -> Any:
        if isinstance(value, Mapping):
            return {
                name: self.data(item, value)
                if key in _DATA_MAPS or (name in _DATA_KEYS and key != "uniforms")
                else self.walk(item, name)
                for name, item in value.items()
            }
        if isinstance(value, (list, tuple)):
            return [self.walk(item) for item in value]
        if _is_bytes(value):
            return self.add(bytes(value))
        if has_buffer(value):
            numbers = read_numbers(value)
            return list(numbers.values) if numbers.shape else numbers.values[0]
        return value

    def attribute(self, draw: dict[str, Any], key: str) -> None:
        numbers = read_numbers(draw[key])
        if numbers.columns not in (None, *_COLUMNS[key]):
            wanted = " or ".join(map(str, _COLUMNS[key]))
            raise ValueError(f"the shape is {numbers.shape}; give {wanted} numbers for each vertex")
        if key == "positions" and not draw.keys() & {"transform", "shader", "vertexBuffers"}:
            numbers, transform = _move_to_origin(numbers)
            if transform:
                draw["transform"] = transform
        full = _colour_range(numbers) if key == "colors" else 1
        values = numbers.values if full == 1 else [value / full for value in numbers.values]
        draw[key] = self.add(pack(values, "f"))
        if key == "positions" and numbers.columns in (2, 4):
            draw["vertices"] = draw.pop(key)
            draw["layout"] = [{"format": f"float32x{numbers.columns}", "name": "position"}]

    def indices(self, draw: dict[str, Any], key: str) -> None:
        numbers = read_numbers(draw[key])
        topology = draw.get("topology", "triangle-list")
        if topology in _CORNERS and numbers.columns not in (None, 1, _CORNERS[topology]):
            raise ValueError(
                f"the shape is {numbers.shape}, but a {topology} has {_CORNERS[topology]} to a row"
            )
        # An array keeps its width, since the largest value of that restarts a strip.
        own = next((name for name, code in _INDEX_CODES.items() if code == numbers.code), "uint32")
        name = draw.setdefault("indexFormat", own)
        try:
            draw[key] = self.add(pack(numbers.values, _INDEX_CODES[name]))
        except KeyError:
            raise ValueError(f"indexFormat must be one of {', '.join(_INDEX_CODES)}") from None
        except (OverflowError, TypeError):
            raise ValueError(f"give integers that {name} can hold") from None

    def draw(self, given: Mapping[str, Any]) -> dict[str, Any]:
        draw = dict(given)
        if draw.get("layout") is None and _holds_numbers(draw.get("vertices")):
            draw.setdefault("positions", draw.pop("vertices"))
        steps: dict[str, Callable[[dict[str, Any], str], None]] = {
            **dict.fromkeys(_COLUMNS, self.attribute),
            "indices": self.indices,
        }
        for key, step in steps.items():
            try:
                if _holds_numbers(draw.get(key)):
                    step(draw, key)
            except (TypeError, ValueError) as error:
                raise type(error)(f"{key}: {error}") from None
        return draw


def encode_scene(scene: Mapping[str, Any]) -> bytes:
    encoder = _Encoder()
    top = encoder.draw(scene)
    if top.get("draws"):
        top["draws"] = [encoder.draw(draw) for draw in top["draws"]]
    text = json.dumps(encoder.walk(top), separators=(",", ":"), allow_nan=False).encode()
    head = b"VXB1" + struct.pack("<I", len(text)) + text
    return b"".join((head, bytes(-len(head) % _ALIGNMENT), encoder.payload))
