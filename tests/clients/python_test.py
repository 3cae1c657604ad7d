import array
import hashlib
import io
import os
import pickle
import shutil
import subprocess
import sys
import time

import numpy as np

import vertexd
from tests.clients.support import (
    BLOCK, BLUE, CHECKOUT, GREEN, OPENAPI, PICTURE_REPLY, RED, SIGNING_KEY, SQUARE_OBJ, TOKEN,
    ClientTest, closed_port, count_requests, open_picture, pixel, plain_png, problem,
    scripted_server, square_gltf,
)

# A corner cut off a box of 1 by 2 by 3.
POINTS = [[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3]]
FACES = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]
COVER = [[-1, -1], [3, -1], [-1, 3]]  # a triangle over all of clip space


class PythonTest(ClientTest):
    flags = ("--token", TOKEN, "--signing-key", SIGNING_KEY, "--max-body-mb", "1")

    def setUp(self):
        super().setUp()
        self.client = vertexd.Client(self.daemon.url + "/", token=TOKEN, signing_key=SIGNING_KEY)

    def drawn(self, body, query="width=32"):
        access = {"Authorization": f"Bearer {TOKEN}"}
        reply = self.daemon.request("POST", f"/v1/render?{query}", body, access)
        self.assertEqual(reply.status, 200, reply.body)
        return reply.body

    def colour_of(self, source, **more):
        return pixel(self.client.render(source, width=8, shading="unlit", **more).data)

    def refusal(self, call, *arguments, **options):
        with self.assertRaises(vertexd.ServerError) as caught:
            call(*arguments, **options)
        return caught.exception

    def test_renders_paths_bytes_and_files(self):
        content = BLOCK.read_bytes()
        for source in (BLOCK, str(BLOCK), content, memoryview(content), io.BytesIO(content)):
            picture = self.client.render(source, width=32)
            self.assertEqual(bytes(picture), self.drawn(content))
        self.assertEqual((picture.media_type, picture.warnings), ("image/png", ()))
        self.assertGreater(picture.timings["total"], 0)
        self.assertTrue(picture.request_id)
        picture.save(self.folder / "block.png")
        self.assertEqual(open_picture(self.folder / "block.png").size, (32, 32))

    def test_spells_options(self):
        picture = self.client.render(
            BLOCK, width=np.int64(32), background="#123", antialias=False, height=None,
            eye=np.array([9, 8, 7.5]), point_size=2, views=("front", "iso"), format="webp")
        query = "width=32&background=123&antialias=false&eye=9,8,7.5&views=front,iso&format=webp"
        self.assertEqual(picture.data, self.drawn(BLOCK.read_bytes(), query))

    def test_inspects(self):
        found = self.client.inspect(BLOCK)
        self.assertEqual((found.format, found.size, found.area, found.volume, found.closed),
                         ("stl", (4, 3, 2), 40, 12, True))
        self.assertEqual(self.client.capabilities()["limits"]["max-body-mb"], 1)

    def test_reads_arrays_of_every_type_and_order(self):
        wanted = self.drawn(f'{{"positions": {POINTS}, "indices": {FACES}}}'.encode())

        def spellings(rows, types):
            yield from (rows, sum(rows, []), tuple(map(tuple, rows)), list(np.array(rows)))
            yield from (np.array(rows, kind) for kind in types.split())
            yield np.asfortranarray(rows)
            yield np.repeat(rows, 2, axis=1)[:, ::2]
            yield np.array(rows[::-1])[::-1]
            yield array.array("i", sum(rows, []))

        scenes = [
            *({"positions": p, "indices": FACES} for p in spellings(POINTS, "f8 f4 f2 >f8 >f2 u1")),
            *({"vertices": POINTS, "indices": i} for i in spellings(FACES, "i8 u8 >i8 >u2 u1 i2")),
            {"draws": [{"positions": np.array(POINTS), "indices": np.array(FACES)}]},
        ]
        for scene in scenes:
            self.assertEqual(self.client.render(scene, width=32).data, wanted, scene)
        self.assertAlmostEqual(self.client.inspect(np.array(POINTS)[FACES]).volume, 1)

    def test_keeps_the_detail_of_far_away_doubles(self):
        points = np.array(POINTS) / 100 + [4e6, 5e6, 100]
        found = self.client.inspect({"positions": points, "indices": FACES})
        np.testing.assert_allclose(found.size, [0.01, 0.02, 0.03], rtol=1e-5)
        np.testing.assert_allclose(found.bounds[0], [4e6, 5e6, 100], rtol=1e-11)

    def test_scales_colours_by_their_type(self):
        for colours in ([[0.2, 0.4, 1]] * 3, [[51, 102, 255]] * 3,
                        np.array([[51, 102, 255, 255]] * 3, "u1"),
                        np.array([[51, 102, 255]] * 3, "u2") * 257):
            scene = {"positions": np.array(COVER), "colors": colours}
            self.assertEqual(self.colour_of(scene), (51, 102, 255, 255))
        self.assertEqual(self.colour_of({"positions": COVER, "colors": [[0, 1, 0]] * 3}), GREEN)

    def test_takes_arrays_anywhere_in_a_scene(self):
        records = np.array([(corner, BLUE) for corner in COVER], [("p", "f4", 2), ("c", "u1", 4)])
        floats = np.array([[*corner, 0, 0, 1] for corner in COVER], "i4")
        for scene in (
            {"vertices": records, "layout": "position:float32x2,color:unorm8x4"},
            {"vertices": floats, "layout": "position:float32x2,color:float32x3"},
            {"vertexBuffers": [
                {"data": np.array(COVER), "attributes": [{"format": "sint16x2"}]},
                {"data": np.array([BLUE] * 3, "u1"), "attributes": [{"format": "unorm8x4"}]}],
             "transform": np.eye(4), "vertexCount": np.int64(3)},
            {"positions": COVER, "uvs": np.zeros((3, 2)), "material": {"texture": plain_png(BLUE)}},
        ):
            self.assertEqual(self.colour_of(scene), BLUE, scene)
        echoed = self.client.render({"buffers": {"b": np.array([1, 2], ">u2")}}, output="b")
        self.assertEqual(echoed.data, b"\1\0\2\0")

    def test_refuses_arrays_that_would_be_misread(self):
        for change in ({"positions": np.zeros((3, 7))}, {"positions": [[0, 0, 0], [1, 1]]},
                       {"positions": np.zeros((3, 3), complex)}, {"indices": np.array([0, 1, -1])},
                       {"indices": np.array([0, 1, 2 ** 32])}, {"indices": np.array([0, 1, 1.5])},
                       {"indices": [[0, 1, 2, 3]] * 3}, {"colors": "red"}):
            with self.assertRaisesRegex((TypeError, ValueError), f"^{next(iter(change))}: "):
                self.client.render({"positions": POINTS, **change})

    def test_sends_side_files(self):
        model = self.write_square("obj", "-s 1 1 1 maps\\my skin.png")
        texture = self.write("obj/maps/my skin.png", plain_png(GREEN))
        self.assertEqual(self.colour_of(model), GREEN)
        library = model.with_name("paint.mtl")
        self.assertEqual(self.colour_of(model, side_files=[library, texture]), GREEN)
        self.assertIn("missing_material", self.client.render(model, side_files=[]).warnings)
        given = {"m.mtl": b"newmtl paint\nKd 0 0 1\n"}
        in_memory = f"mtllib m.mtl\n{SQUARE_OBJ}".encode()
        self.assertEqual(self.colour_of(in_memory, side_files=given), BLUE)

        document, data = square_gltf("mesh%201.bin", "skin.png")
        self.write("gltf/mesh 1.bin", data)
        self.write("gltf/skin.png", plain_png(RED))
        model = self.write("gltf/square.gltf", document)
        self.assertEqual(self.colour_of(model), RED)
        self.assertEqual(pixel(self.client.upload(model).render(shading="unlit").data), RED)

    def test_sends_nothing_from_outside_the_folder(self):
        secret = self.write("secret.png", plain_png(RED))
        self.write("in/.hidden/secret.png", plain_png(RED))
        (self.folder / "in/link.png").symlink_to(secret)
        for name in ("../secret.png", secret, "link.png", ".hidden/secret.png", "x" * 300):
            found = self.client.inspect(self.write_square("in", name))
            self.assertEqual(list(found.warnings), ["missing_texture"], name)

    def test_uploads_again_after_a_404(self):
        asset = self.client.upload(BLOCK)
        self.assertEqual(asset.id, hashlib.sha256(BLOCK.read_bytes()).hexdigest())
        uploads = count_requests(self.daemon, "asset_put")
        self.assertEqual(asset.render(width=32).data, self.drawn(BLOCK.read_bytes()))
        self.assertEqual([asset.exists(), asset.delete(), asset.exists(), asset.delete()],
                         [True, True, False, False])
        self.assertEqual(self.refusal(self.client.asset(asset.id).render).code, "asset_not_found")
        self.assertEqual(asset.inspect().volume, 12)
        self.assertEqual(count_requests(self.daemon, "asset_put"), uploads + 1)

    def test_signs_links(self):
        asset = self.client.upload(BLOCK)

        def follow(link):
            return self.daemon.request("GET", link.removeprefix(self.daemon.url))

        link = asset.link(width=32, background="#f00", views=["top", "iso"])
        self.assertEqual(follow(link).body,
                         self.drawn(BLOCK.read_bytes(), "width=32&background=f00&views=top,iso"))
        self.assertIn(b"bad_signature", follow(link.replace("width=32", "width=33")).body)
        self.assertIn(b"link_expired", follow(asset.link(expires_in=-5)).body)

    def test_raises_the_servers_errors(self):
        error = self.refusal(self.client.render, {"positions": POINTS, "indices": [0, 1, 9]})
        self.assertEqual((error.status, error.code, error.pointer),
                         (422, "index_out_of_range", "/indices"))
        self.assertEqual(vars(pickle.loads(pickle.dumps(error))), vars(error))
        self.assertIn(error.detail, str(error))
        self.assertEqual(self.refusal(self.client.render, b'{\n"positions": [1,\n:').line, 3)
        stranger = vertexd.Client(self.daemon.url)
        self.assertEqual(self.refusal(stranger.capabilities).code, "unauthorized")
        with scripted_server(lambda _: (502, {}, b"<html>")) as url:
            self.assertEqual(self.refusal(vertexd.Client(url).render, b"x").code, "http_error")
        with closed_port() as url, self.assertRaises(vertexd.TransportError):
            vertexd.Client(url).capabilities()

    def test_sees_an_early_413(self):
        body = bytes(48 << 20)
        self.assertIn("--max-body-mb", self.refusal(self.client.render, body).detail)
        with scripted_server(lambda _: problem(413, "limit_exceeded"), reads_body=False) as url:
            self.assertEqual(self.refusal(vertexd.Client(url).render, body).status, 413)

    def test_retries_a_busy_server_for_a_while(self):
        replies = [PICTURE_REPLY, problem(503, "queue_full", Retry_After="1")]
        started = time.monotonic()
        with scripted_server(lambda _: replies.pop()) as url:
            self.assertEqual(vertexd.Client(url).render(b"x").data, PICTURE_REPLY[2])
        self.assertGreaterEqual(time.monotonic() - started, 1)
        with scripted_server(lambda _: problem(503, "draining", Retry_After="86400")) as url:
            impatient = vertexd.Client(url, retry_for=0.1)
            self.assertEqual(self.refusal(impatient.render, b"x").code, "draining")

    def test_installs_with_pip_and_needs_nothing_else(self):
        source = shutil.copytree(CHECKOUT / "clients/python", self.folder / "source")
        site = self.folder / "site"
        subprocess.run([sys.executable, "-m", "pip", "--isolated", "install", "--quiet",
                        "--no-index", "--no-build-isolation", "--no-cache-dir",
                        "--root-user-action=ignore", "--target", site, source], check=True)
        self.assertTrue((site / "vertexd/py.typed").exists())
        self.assertTrue((site / f"vertexd-{OPENAPI['info']['version']}.dist-info").exists())
        script = f"import vertexd; print(vertexd.Client().inspect({str(BLOCK)!r}).volume)"
        environment = {**os.environ, "VERTEXD_URL": self.daemon.url, "VERTEXD_TOKEN": TOKEN}
        printed = subprocess.check_output([sys.executable, "-S", "-c", script], cwd=site,
                                          env=environment)
        self.assertEqual(float(printed), 12)
