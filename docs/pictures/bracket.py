"""The sample part: a bearing bracket of 80 × 40 × 58 mm, made of closed solids that touch."""

import math
import struct
from collections.abc import Callable

Flat = tuple[float, float]
Point = tuple[float, float, float]
Face = tuple[Flat, Flat, Flat]
Facet = tuple[Point, Point, Point]

STEPS = 48


def _arc(x: float, y: float, radius: float, start: float, end: float) -> list[Flat]:
    count = round(STEPS * (end - start) / 360)
    angles = (math.radians(start + (end - start) * i / count) for i in range(count + 1))
    return [(x + radius * math.cos(a), y + radius * math.sin(a)) for a in angles]


def _subdivided(outline: list[Flat]) -> list[Flat]:
    points = []
    for (x0, y0), (x1, y1) in zip(outline, outline[1:] + outline[:1]):
        pieces = math.ceil(math.hypot(x1 - x0, y1 - y0) / 8)
        points += [
            (x0 + (x1 - x0) * i / pieces, y0 + (y1 - y0) * i / pieces) for i in range(pieces)
        ]
    return points


def _pierced(outline: list[Flat], x: float, y: float, radius: float) -> list[Face]:
    """A convex outline with a round hole: both rims are walked by their angle about its centre."""
    hole = _arc(x, y, radius, 0, 360)[:-1]
    outline = _subdivided(outline)
    corners = [
        (math.atan2(p[1] - y, p[0] - x), rim, p)
        for rim, points in enumerate((hole, outline))
        for p in points
    ]
    corners.sort()
    latest = {rim: point for _, rim, point in corners}
    faces = []
    for _, rim, point in corners:
        faces.append((latest[0], latest[1], point))
        latest[rim] = point
    return faces


def _extrude(
    faces: list[Face], low: float, high: float, place: Callable[[Flat, float], Point]
) -> list[Facet]:
    edges = {(face[i], face[(i + 1) % 3]) for face in faces for i in range(3)}
    facets = [(place(a, high), place(b, high), place(c, high)) for a, b, c in faces]
    facets += [(place(c, low), place(b, low), place(a, low)) for a, b, c in faces]
    for a, b in sorted(edge for edge in edges if edge[::-1] not in edges):
        facets.append((place(a, low), place(b, low), place(b, high)))
        facets.append((place(a, low), place(b, high), place(a, high)))
    return facets


def _facets() -> list[Facet]:
    half = [(0.0, 20.0), (0.0, -20.0), *_arc(32, -12, 8, -90, 0), *_arc(32, 12, 8, 0, 90)]
    right = _pierced(half, 29, -6, 4.5)
    left = [((-c[0], c[1]), (-b[0], b[1]), (-a[0], a[1])) for a, b, c in right]
    facets = _extrude(right + left, 0, 7, lambda p, z: (p[0], p[1], z))

    def upright(p: Flat, depth: float) -> Point:
        return p[0], -depth, p[1]

    wall = [(-27.0, 7.0), (27.0, 7.0), *_arc(0, 40, 18, 15, 165)]
    facets += _extrude(_pierced(wall, 0, 40, 9), -16, -8, upright)
    facets += _extrude(_pierced(_arc(0, 40, 14, 0, 360)[:-1], 0, 40, 9.01), -8, 2, upright)
    rib: list[Face] = [((-17.0, 7.0), (8.0, 7.0), (8.0, 24.0))]
    for x in -13, 9:
        facets += _extrude(rib, x, x + 4, lambda p, across: (across, p[0], p[1]))
    return facets


def as_stl() -> bytes:
    facets = _facets()
    rows = (struct.pack("<12x9f2x", *a, *b, *c) for a, b, c in facets)
    return b"bracket".ljust(80) + struct.pack("<I", len(facets)) + b"".join(rows)
