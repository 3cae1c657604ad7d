"""What the clients' suites share: a daemon, scratch folders, small models and a scripted server."""

import contextlib
import http.server
import io
import json
import os
import socket
import struct
import tempfile
import threading
import unittest
from pathlib import Path

from PIL import Image

from tests.support.daemon import running_daemon

CHECKOUT = Path.cwd()
BUILD = Path(os.environ.get("VX_TEST_DAEMON", "build/vertexd")).resolve().parent
FIXTURES = CHECKOUT / "tests/fixtures"
BLOCK = FIXTURES / "awkward/clean.stl"  # 4 by 3 by 2, area 40, volume 12
OPENAPI = json.loads((CHECKOUT / "docs/openapi.json").read_text())
EXAMPLE_SCENES = sorted((CHECKOUT / "clients/playground/examples").glob("*.json"))
PATIENCE = 120

TOKEN, SIGNING_KEY = "open-sesame", "a key"
RED, GREEN, BLUE = (255, 0, 0, 255), (0, 255, 0, 255), (0, 0, 255, 255)

SQUARE_OBJ = (
    "usemtl paint\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n"
    "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n"
)


class ClientTest(unittest.TestCase):
    """A daemon with `flags` for the class, and an empty folder for each test."""

    flags = ()

    @classmethod
    def setUpClass(cls):
        cls.daemon = cls.enterClassContext(running_daemon("--workers", "1", *cls.flags))

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="vertexd-")))

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(os.fsencode(content) if isinstance(content, str) else content)
        return path

    def write_square(self, folder, texture_name):
        """An OBJ whose MTL names this texture; the caller writes that."""
        self.write(f"{folder}/paint.mtl", f"newmtl paint\nKd 1 1 1\nmap_Kd {texture_name}\n")
        return self.write(f"{folder}/square.obj", "mtllib paint.mtl\n" + SQUARE_OBJ)


def count_requests(daemon, *labels):
    """Of those whose line in the metrics has all of `labels`."""
    reply = daemon.request("GET", "/metrics", headers={"Authorization": f"Bearer {TOKEN}"})
    lines = reply.body.decode().splitlines()
    return sum(
        int(line.split()[-1])
        for line in lines
        if line.startswith("vertexd_requests_total{") and all(label in line for label in labels)
    )


def plain_png(colour):
    out = io.BytesIO()
    Image.new("RGBA", (2, 2), colour).save(out, "PNG")
    return out.getvalue()


def open_picture(source):
    """Decodes a path or bytes."""
    picture = Image.open(io.BytesIO(source if isinstance(source, bytes) else source.read_bytes()))
    picture.load()
    return picture


def pixel(source, across=0.5, down=0.5):
    picture = open_picture(source).convert("RGBA")
    return picture.getpixel((int(picture.width * across), int(picture.height * down)))


def square_gltf(buffer_uri, image_uri):
    """The document, and the bytes of its buffer."""
    corners = [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, -1, 0), (1, 1, 0), (-1, 1, 0)]
    data = b"".join(struct.pack("<3f", *corner) for corner in corners) + bytes(48)
    document = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [
            {"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": 0}]}
        ],
        "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
        "textures": [{"source": 0}],
        "images": [{"uri": image_uri}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 6, "type": "VEC3"},
            {"bufferView": 0, "byteOffset": 72, "componentType": 5126, "count": 6, "type": "VEC2"},
        ],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "buffers": [{"uri": buffer_uri, "byteLength": len(data)}],
    }
    return json.dumps(document), data


def problem(status, code, detail="as the test says", **headers):
    body = json.dumps({"status": status, "code": code, "detail": detail}).encode()
    return status, {name.replace("_", "-"): value for name, value in headers.items()}, body


PICTURE_REPLY = (200, {"Content-Type": "image/png"}, plain_png(RED))


@contextlib.contextmanager
def scripted_server(answer, reads_body=True):
    """Gives its URL. `answer(body)` returns (status, headers, body), or None to hang up."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            length = int(self.headers["Content-Length"]) if reads_body else 0
            reply = answer(self.rfile.read(length))
            if reply:
                status, headers, body = reply
                self.send_response(status)
                for name, value in {**headers, "Content-Length": len(body)}.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(body)

        def handle(self):
            with contextlib.suppress(ConnectionError):  # a client that gives up hangs up
                super().handle()

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
            thread.join()


@contextlib.contextmanager
def closed_port():
    """Gives the URL of a port that is ours, and that nothing listens on."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}"
