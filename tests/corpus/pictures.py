"""Comparing pictures, and laying them out on a contact sheet."""

import io
from pathlib import Path

import numpy as np
import numpy.typing as npt
from PIL import Image, ImageDraw, ImageFilter

TILE = 256
CAPTION = 14
COLUMNS = 10
# Low, so that a pane of glass counts as part of an outline.
COVERED_ALPHA = 8


def decode(data: bytes) -> Image.Image:
    return Image.open(io.BytesIO(data)).convert("RGBA")


def outline(picture: Image.Image) -> Image.Image:
    """The covered pixels, cropped to them; the picture must have some."""
    mask = picture.getchannel("A").point(lambda alpha: 255 * (alpha > COVERED_ALPHA))
    return mask.crop(mask.getbbox())


def is_empty(picture: Image.Image) -> bool:
    return bool(np.asarray(picture.getchannel("A")).max() <= COVERED_ALPHA)


def _covered(mask: Image.Image) -> npt.NDArray[np.bool_]:
    return np.asarray(mask) > 127


def outline_overlap(ours: Image.Image, theirs: Image.Image) -> float:
    """The share of both outlines that lies within a pixel of the other, at the scale of theirs.

    The pixel of slack keeps thin shapes, which are mostly edge, to the same bar as solid ones.
    """
    mine, reference = outline(ours), outline(theirs)
    scale = max(reference.size) / max(mine.size)
    width, height = (max(1, round(side * scale)) for side in mine.size)
    masks = []
    for mask in mine.resize((width, height), Image.Resampling.BOX), reference:
        side = max(reference.size)
        masks.append(Image.new("L", (side, side)))
        masks[-1].paste(mask, ((side - mask.width) // 2, (side - mask.height) // 2))
    a, b = (_covered(mask) for mask in masks)
    near_a, near_b = (_covered(mask.filter(ImageFilter.MaxFilter(3))) for mask in masks)
    return float(1 - np.count_nonzero((a & ~near_b) | (b & ~near_a)) / np.count_nonzero(a | b))


def differing_pixels(a: Image.Image, b: Image.Image, tolerance: int) -> int:
    """Colours are weighted by alpha, since those of nearly clear pixels are mostly rounding."""
    first, second = (np.asarray(picture.convert("RGBa"), dtype=np.int16) for picture in (a, b))
    return int(np.count_nonzero(np.abs(first - second).max(axis=2) > tolerance))


def write_sheet(path: Path, tiles: list[tuple[str, Image.Image]]) -> None:
    rows = -(-len(tiles) // COLUMNS)
    sheet = Image.new("RGBA", (COLUMNS * TILE, rows * (TILE + CAPTION)), "white")
    pen = ImageDraw.Draw(sheet)
    for index, (name, picture) in enumerate(tiles):
        left, top = index % COLUMNS * TILE, index // COLUMNS * (TILE + CAPTION)
        sheet.alpha_composite(picture.resize((TILE, TILE), Image.Resampling.LANCZOS), (left, top))
        pen.text((left + 4, top + TILE), ascii(name[-40:])[1:-1], fill="black")
    path.parent.mkdir(parents=True, exist_ok=True)
    sheet.convert("RGB").save(path)
