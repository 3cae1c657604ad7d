"""A generated knot with a rippled skin, of any size, in each format that is measured."""

import dataclasses
import io
import json
import math
import struct
import zipfile

import numpy as np
from numpy.typing import NDArray
from PIL import Image

TEXTURE_SIDE = 2048


@dataclasses.dataclass(frozen=True)
class Mesh:
    positions: NDArray[np.float32]
    normals: NDArray[np.float32]
    uvs: NDArray[np.float32]
    triangles: NDArray[np.uint32]


def _unit(vectors: NDArray[np.float64]) -> NDArray[np.float64]:
    scaled: NDArray[np.float64] = vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
    return scaled


def _trefoil(angle: NDArray[np.float64]) -> NDArray[np.float64]:
    radius = 2 + np.cos(3 * angle)
    axes = [radius * np.cos(2 * angle), radius * np.sin(2 * angle), 1.3 * np.sin(3 * angle)]
    return np.stack(axes, axis=-1)


def knot(triangles: int) -> Mesh:
    around = round(math.sqrt(triangles / 16))
    along = triangles // (2 * around)
    u, v = np.meshgrid(np.linspace(0, 1, along + 1), np.linspace(0, 1, around + 1), indexing="ij")
    angle, twist = 2 * np.pi * (u % 1), 2 * np.pi * (v % 1)[..., None]
    tangent = _unit(_trefoil(angle + 1e-3) - _trefoil(angle))
    side = _unit(np.cross(tangent, np.array([0.0, 0.0, 1.0])))
    outward = np.cos(twist) * np.cross(side, tangent) + np.sin(twist) * side
    radius = 0.62 + 0.03 * np.sin(30 * angle[..., None]) * np.sin(4 * twist)

    grid = np.arange(u.size).reshape(u.shape)
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    return Mesh(
        (_trefoil(angle) + radius * outward).reshape(-1, 3).astype(np.float32),
        outward.reshape(-1, 3).astype(np.float32),
        np.stack([u * 4, v], axis=-1).reshape(-1, 2).astype(np.float32),
        np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3).astype(np.uint32),
    )


def _lines(pattern: str, rows: NDArray[np.generic]) -> str:
    return "".join(pattern % tuple(row) for row in rows.tolist())


def as_stl(mesh: Mesh) -> bytes:
    facets = np.zeros(len(mesh.triangles), [("normal", "3f4"), ("corners", "9f4"), ("_", "u2")])
    facets["normal"] = mesh.normals[mesh.triangles[:, 0]]
    facets["corners"] = mesh.positions[mesh.triangles].reshape(-1, 9)
    return b"knot".ljust(80) + struct.pack("<I", len(facets)) + facets.tobytes()


def as_ply(mesh: Mesh) -> bytes:
    faces = np.zeros(len(mesh.triangles), [("count", "u1"), ("corners", "3u4")])
    faces["count"], faces["corners"] = 3, mesh.triangles
    header = (
        f"ply\nformat binary_little_endian 1.0\nelement vertex {len(mesh.positions)}\n"
        "property float x\nproperty float y\nproperty float z\n"
        f"element face {len(faces)}\nproperty list uchar int vertex_indices\nend_header\n"
    )
    return header.encode() + mesh.positions.tobytes() + faces.tobytes()


def as_obj(mesh: Mesh) -> bytes:
    return (
        _lines("v %f %f %f\n", mesh.positions)
        + _lines("vn %f %f %f\n", mesh.normals)
        + _lines("f %d//%d %d//%d %d//%d\n", np.repeat(mesh.triangles + 1, 2, axis=1))
    ).encode()


def as_json(mesh: Mesh) -> bytes:
    positions = mesh.positions.astype(float).round(6).ravel().tolist()
    scene = {"positions": positions, "indices": mesh.triangles.ravel().tolist()}
    return json.dumps(scene, separators=(",", ":")).encode()


def as_vxb(mesh: Mesh) -> bytes:
    size = mesh.positions.nbytes
    scene = {
        "positions": {"buffer": "payload", "size": size},
        "indices": {"buffer": "payload", "offset": size},
    }
    text = json.dumps(scene).encode()
    head = b"VXB1" + struct.pack("<I", len(text)) + text
    return head + bytes(-len(head) % 16) + mesh.positions.tobytes() + mesh.triangles.tobytes()


def as_3mf(mesh: Mesh) -> bytes:
    model = (
        '<?xml version="1.0" encoding="UTF-8"?>\n<model unit="millimeter" '
        'xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">'
        '<resources><object id="1" type="model"><mesh><vertices>\n'
        + _lines('<vertex x="%f" y="%f" z="%f"/>\n', mesh.positions)
        + "</vertices><triangles>\n"
        + _lines('<triangle v1="%d" v2="%d" v3="%d"/>\n', mesh.triangles)
        + '</triangles></mesh></object></resources><build><item objectid="1"/></build></model>'
    )
    relationships = (
        '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
        '<Relationship Target="/3D/3dmodel.model" Id="model" '
        'Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>'
    )
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("_rels/.rels", relationships)
        archive.writestr("3D/3dmodel.model", model)
    return out.getvalue()


def _texture(seed: int, mean: tuple[int, int, int], contrast: int) -> bytes:
    """Blotches and grain, so that the JPEG is about as large as a painted map's."""
    random = np.random.default_rng(seed)
    pixels = np.full((TEXTURE_SIDE, TEXTURE_SIDE, 3), mean, dtype=np.float32)
    for side, weight in (16, 1.0), (128, 0.4), (512, 0.15):
        noise = Image.fromarray(random.normal(0, contrast * weight, (side, side)).astype("f4"))
        pixels += np.asarray(noise.resize((TEXTURE_SIDE, TEXTURE_SIDE)))[..., None]
    out = io.BytesIO()
    Image.fromarray(pixels.clip(0, 255).astype(np.uint8)).save(out, "JPEG", quality=90)
    return out.getvalue()


def as_glb(mesh: Mesh) -> bytes:
    """With a JPEG in each of the five core texture slots."""
    arrays = [mesh.positions, mesh.normals, mesh.uvs, mesh.triangles]
    means = [(190, 120, 70), (0, 110, 120), (128, 128, 255), (225, 225, 225), (4, 4, 4)]
    maps = [_texture(i, mean, 30 if i < 2 else 10) for i, mean in enumerate(means)]
    views, payload = [], b""
    for data in [array.tobytes() for array in arrays] + maps:
        views.append({"buffer": 0, "byteOffset": len(payload), "byteLength": len(data)})
        payload += data + bytes(-len(data) % 4)

    floats = {"componentType": 5126, "count": len(mesh.positions)}
    bounds = {"min": mesh.positions.min(0).tolist(), "max": mesh.positions.max(0).tolist()}
    attributes = {"POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2}
    document = {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": attributes, "indices": 3, "material": 0}]}],
        "materials": [
            {
                "pbrMetallicRoughness": {
                    "baseColorTexture": {"index": 0},
                    "metallicRoughnessTexture": {"index": 1},
                },
                "normalTexture": {"index": 2},
                "occlusionTexture": {"index": 3},
                "emissiveTexture": {"index": 4},
                "emissiveFactor": [1, 1, 1],
            }
        ],
        "textures": [{"source": i} for i in range(len(maps))],
        "images": [{"bufferView": 4 + i, "mimeType": "image/jpeg"} for i in range(len(maps))],
        "accessors": [
            {"bufferView": 0, "type": "VEC3", **floats, **bounds},
            {"bufferView": 1, "type": "VEC3", **floats},
            {"bufferView": 2, "type": "VEC2", **floats},
            {"bufferView": 3, "type": "SCALAR", "componentType": 5125, "count": arrays[3].size},
        ],
        "bufferViews": views,
        "buffers": [{"byteLength": len(payload)}],
    }
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text
    chunks += struct.pack("<I4s", len(payload), b"BIN") + payload
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
