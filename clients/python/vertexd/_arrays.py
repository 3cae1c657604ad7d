"""Numbers from lists or from the buffer protocol, whatever their type, strides or byte order."""

import array
import dataclasses
import math
import struct
import sys
from collections.abc import Sequence
from typing import Any

Number = int | float

_FLOAT_CODES = "efd"
_INTEGER_CODES = "?bBhHiIlLqQ"


@dataclasses.dataclass(frozen=True)
class Numbers:
    values: Sequence[Number]  # flat, in row order
    shape: tuple[int, ...]
    code: str  # of the struct module; "" for a list

    @property
    def columns(self) -> int | None:
        return self.shape[-1] if len(self.shape) > 1 else None


def has_buffer(value: Any) -> bool:
    try:
        memoryview(value).release()
    except TypeError:
        return False
    return True


def _read_buffer(value: Any) -> Numbers:
    view = memoryview(value)
    code, shape = view.format.lstrip("@=<>!"), view.shape or ()
    if len(code) != 1 or code not in _FLOAT_CODES + _INTEGER_CODES:
        raise TypeError(f"an array of type {view.format!r} does not hold plain numbers")
    swapped = view.format[0] in (">!" if sys.byteorder == "little" else "<")
    if code in "?e":  # the array module has neither
        layout = f"{view.format[:-1]}{math.prod(shape)}{code}"
        return Numbers(struct.unpack(layout, view.tobytes()), shape, code)
    if code in "lL" and view.itemsize == 4:
        code = "i" if code == "l" else "I"
    values = array.array(code, view.tobytes())
    if swapped:
        values.byteswap()
    return Numbers(values, shape, code)


def _read_list(value: Sequence[Any]) -> Numbers:
    if all(isinstance(item, (int, float)) for item in value):
        return Numbers(value, (len(value),), "")
    rows = [read_numbers(item) for item in value]
    if any(row.shape != rows[0].shape for row in rows):
        raise ValueError("the rows differ in length")
    codes = {row.code for row in rows}
    values = [number for row in rows for number in row.values]
    return Numbers(values, (len(rows), *rows[0].shape), codes.pop() if len(codes) == 1 else "")


def read_numbers(value: Any) -> Numbers:
    if has_buffer(value):
        return _read_buffer(value)
    if isinstance(value, (int, float)):
        return Numbers([value], (), "")
    if isinstance(value, Sequence) and not isinstance(value, str):
        return _read_list(value)
    raise TypeError(f"expected numbers, not {type(value).__name__}")


def pack(values: Sequence[Number], code: str) -> bytes:
    """Little-endian. Raises if an integer type cannot hold one of them."""
    if code in "?e":
        return struct.pack(f"<{len(values)}{code}", *values)
    packed = array.array(code, values)
    if sys.byteorder == "big":
        packed.byteswap()
    return packed.tobytes()
