import contextlib
import os
import pty
import re
import signal
import subprocess
import threading
import time

from tests.clients.support import (
    BLOCK, BLUE, BUILD, CHECKOUT, FIXTURES, GREEN, OPENAPI, PATIENCE, PICTURE_REPLY, RED,
    SQUARE_OBJ, TOKEN, ClientTest, closed_port, open_picture, pixel, plain_png, problem,
    scripted_server, square_gltf,
)

STL = BLOCK.read_bytes()


class VxthumbTest(ClientTest):
    flags = ("--token", TOKEN, "--max-body-mb", "2")

    def start(self, *words, **how):
        environment = {
            **os.environ,
            "VERTEXD_URL": self.daemon.url,
            "VERTEXD_TOKEN": TOKEN,
            "LC_ALL": "C.UTF-8",
            "TERM": "xterm",
        }
        how = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **how}
        command = [BUILD / "vxthumb", "-o", "out", "--width", "32", *words]
        return subprocess.Popen(command, cwd=self.folder, env=environment, **how)

    def vxthumb(self, *words, status=0):
        """Gives its totals, and keeps its stderr in `said`."""
        with self.start(*words) as process:
            totals, self.said = process.communicate(timeout=PATIENCE)
        self.assertEqual(process.returncode, status, self.said)
        self.assertNotRegex(self.said, "Sanitizer|runtime error")
        return totals.strip()

    def pictures(self, folder="out"):
        root = self.folder / folder
        files = (path for path in root.rglob("*") if path.is_file() and path.suffix != ".stamp")
        return {str(path.relative_to(root)): path.read_bytes() for path in files}

    def drawn(self, body, query="width=32"):
        access = {"Authorization": f"Bearer {TOKEN}"}
        return self.daemon.request("POST", f"/v1/render?{query}", body, access).body

    def names_sent(self, *words):
        bodies = []
        with scripted_server(lambda body: bodies.append(body) or PICTURE_REPLY) as url:
            self.vxthumb("--server", url, "--force", *words)
        return sorted(map(os.fsdecode, re.findall(rb'filename="(.*)"', b"".join(bodies))))

    def write_many(self, count):
        for number in range(count):
            self.write(f"in/{number}.stl", STL)

    def test_mirrors_folders_and_keeps_stems_apart(self):
        frame = (FIXTURES / "obj/frame.obj").read_bytes()
        self.write("in/part.stl", STL)
        self.write("in/part.obj", frame)
        self.write("in/a b/deep/LOUD.STL", STL)
        self.write("in/packed.stl.gz", (FIXTURES / "awkward/gzipped.stl.gz").read_bytes())
        for other in ("in/notes.txt", "in/._part.stl", "in/.git/x.stl"):
            self.write(other, "no model")
        self.write("loose/model", STL)
        self.assertEqual(self.vxthumb("in/", "loose/model"), "5 drawn, 0 up to date, 0 failed")
        self.assertEqual(self.said, "")
        blocks = ("part.stl.png", "a b/deep/LOUD.STL.png", "packed.stl.gz.png", "model.png")
        wanted = {**dict.fromkeys(blocks, self.drawn(STL)), "part.obj.png": self.drawn(frame)}
        self.assertEqual(self.pictures(), wanted)

    def test_inputs_of_one_name_get_stable_tags(self):
        self.write("x/part.stl", STL)
        self.write("y/part.stl", (FIXTURES / "stl/pyramid-text.stl").read_bytes())
        self.vxthumb("x", "y/part.stl", "x/part.stl")
        first = self.pictures()
        self.assertEqual(len(set(first.values())), 2)
        self.assertEqual(len(first), 2)
        self.assertEqual(self.vxthumb("./y", self.folder / "x"), "0 drawn, 2 up to date, 0 failed")
        self.assertEqual(self.pictures(), first)

    def test_takes_any_name(self):
        odd = ['a "b"; c\n%20?#.stl', os.fsdecode(b"\xff\xfe.stl"), "-ü.stl"]
        for name in [*odd, "é" * 125 + "1.stl", "é" * 125 + "2.stl"]:
            self.write(f"in/{name}", STL)
        self.write('in/"x";\n.obj', "mtllib m.mtl\n" + SQUARE_OBJ)
        self.write("in/m.mtl", "newmtl paint\nKd 0 0 1\n")
        self.vxthumb("in", "--shading", "unlit")
        pictures = self.pictures()
        self.assertEqual(len(pictures), 6)
        self.assertLess({f"{name}.png" for name in odd}, set(pictures))
        self.assertEqual(pixel(pictures['"x";\n.obj.png']), BLUE)

    def test_survives_loops_pipes_and_its_own_output(self):
        self.write("in/sub/part.stl", STL)
        (self.folder / "in/sub/up").symlink_to("..")
        (self.folder / "in/alias.stl").symlink_to("sub/part.stl")
        self.vxthumb("in", "-o", "in/thumbs")
        self.assertIn("in/sub/up: warning", self.said)
        (self.folder / "in/self.stl").symlink_to("self.stl")
        os.mkfifo(self.folder / "in/pipe.stl")
        totals = self.vxthumb("in", "-o", "in/thumbs", status=1)
        self.assertEqual(totals, "0 drawn, 2 up to date, 2 failed")
        self.assertEqual(set(self.pictures("in/thumbs")), {"alias.stl.png", "sub/part.stl.png"})

    def test_passes_options_on(self):
        self.write("part.stl", STL)
        self.vxthumb("--format", "jpeg", "--option", "width=40", "--background=#f00", "--shadow",
                     "--antialias", "false", "part.stl")
        query = "format=jpeg&width=40&background=f00&shadow=true&antialias=false"
        self.assertEqual(self.pictures(), {"part.stl.jpg": self.drawn(STL, query)})
        self.vxthumb("--option", "format=WebP", "part.stl")
        self.assertEqual(open_picture(self.folder / "out/part.stl.webp").format, "WEBP")

    def test_help_and_manual_are_in_step(self):
        usage = self.vxthumb("--help")
        own, passed_on = (set(re.findall(r"--([\w-]+)", text)) for text in usage.split("passed on"))
        references = OPENAPI["paths"]["/v1/render"]["post"]["parameters"]
        options = {reference["$ref"].rpartition("/")[2] for reference in references}
        self.assertEqual(passed_on, options - {"output", "layout", "topology"})
        for page in ("clients/vxthumb/vxthumb.1", "docs/clients.md"):
            text = (CHECKOUT / page).read_text().replace("\\-", "-")
            for flag in own - {"help", "version"}:
                self.assertIn(f"--{flag}", text)
        self.assertEqual(self.vxthumb("--version"), f"vxthumb {OPENAPI['info']['version']}")

    def test_refuses_wrong_usage(self):
        for words, mention in [([], "name the models"), (["--nope", "x"], "--nope"),
                               (["-j", "0", "x"], "--jobs"), (["x", "--up"], "--up needs"),
                               (["--option", "x", "x"], "KEY=VALUE"), (["-Zq", "x"], "-Z")]:
            self.vxthumb(*words, status=2)
            self.assertIn(mention, self.said)

    def test_redraws_only_what_has_changed(self):
        model = self.write_square("in", "skin.png")
        picture = self.folder / "out/square.obj.png"

        def assert_redrawn(*words):
            for totals in ("1 drawn, 0 up to date", "0 drawn, 1 up to date"):
                self.assertIn(totals, self.vxthumb("in", "--shading", "unlit", *words))

        assert_redrawn()
        texture = self.write("in/skin.png", plain_png(RED))
        assert_redrawn()
        self.assertEqual(pixel(picture), RED)
        texture.write_bytes(plain_png(GREEN))
        os.utime(texture, (1, 1))  # older, as from an archive
        assert_redrawn()
        self.assertEqual(pixel(picture), GREEN)
        os.utime(model, (2, 2))
        assert_redrawn()
        picture.write_bytes(b"")
        assert_redrawn()
        assert_redrawn("--view", "front")
        self.assertIn("1 drawn", self.vxthumb("in", "--view", "front", "--shading", "unlit", "-f"))

    def test_reads_a_stamp_file_where_there_is_no_attribute(self):
        self.write("part.stl", STL)
        self.vxthumb("part.stl")
        picture = self.folder / "out/part.stl.png"
        if not (self.folder / "out/.part.stl.png.stamp").exists():
            self.write("out/.part.stl.png.stamp", os.getxattr(picture, "user.vxthumb"))
            os.removexattr(picture, "user.vxthumb")
        self.assertIn("1 up to date", self.vxthumb("part.stl"))

    def test_finds_textures_as_exporters_name_them(self):
        cases = {
            "-s 1 1 1 -clamp on maps/my skin.png": "maps/my skin.png",
            "maps\\Skin.PNG": "Maps/skin.png",
            "C:\\Users\\x\\tex\\skin.png": "tex/skin.png",
            '"./a/../skin.png"': "skin.png",
            os.fsdecode(b"gr\xfcn.png"): "grün.png",
        }
        for number, (written, real) in enumerate(cases.items()):
            self.write_square(f"in/{number}", written)
            self.write(f"in/{number}/{real}", plain_png(GREEN))
            self.write(f"in/{number}/old/skin.png", plain_png(RED))
        document, data = square_gltf("data/mesh%201.bin", "skin.png")
        self.write("in/g/square.gltf", document)
        self.write("in/g/data/mesh 1.bin", data)
        self.write("in/g/skin.png", plain_png(GREEN))
        self.write("in/r/renamed.obj", "mtllib before.mtl\n" + SQUARE_OBJ)
        self.write("in/r/renamed.mtl", "newmtl paint\nKd 0 1 0\n")
        self.vxthumb("in", "--shading", "unlit")
        self.assertEqual([pixel(picture) for picture in self.pictures().values()], [GREEN] * 7)

    def test_reads_the_names_in_other_formats(self):
        self.write("in/t/a&b.png", "texture")
        self.write("in/unused.png", "texture")
        models = {
            "a.ply": "ply\nformat ascii 1.0\ncomment TextureFile t/a&b.png\nend_header\n",
            "b.dae": "<image><init_from>t/a&amp;b.png</init_from></image>",
            "c.dae": "<init_from>\n <ref>file:///D:/t/a%26b.png</ref></init_from>",
            "d.fbx": 'Texture: {\n RelativeFilename: "t\\a&b.png"\n}',
            "e.fbx": b"\x10RelativeFilenameS\x09\0\0\0t/a&b.png\0FileNameS\xff\xff\xff\xff\0\0",
            "f.glb": b"glTF" + bytes(16) + b'{"images":[{"uri":"t/a&b.png"}]}\x04\0\0\0BIN\0',
        }
        for name, content in models.items():
            model = self.write(f"in/{name}", content)
            self.assertEqual(self.names_sent(model), [name, "t/a&b.png"])
            for length in range(len(content)):
                self.write(f"in/cut/{length}-{name}", content[:length])
        self.assertEqual(self.names_sent("in/cut"), [])

    def test_sends_nothing_from_outside_the_folder(self):
        secret = self.write("in-private/secret.png", "secret")
        self.write("in/.hidden/secret.png", "secret")
        self.write("in/fine.png", "texture")
        (self.folder / "in/link.png").symlink_to(secret)
        (self.folder / "in/door").symlink_to(secret.parent)
        names = ["../in-private/secret.png", "..\\in-private\\secret.png", str(secret), "link.png",
                 "door/secret.png", "%2e%2e/in-private/secret.png", ".hidden/secret.png",
                 "door/../in-private/secret.png", "fine.png"]
        self.write_square("in", "\nmap_Kd ".join(names))
        self.assertEqual(self.names_sent("in"), ["fine.png", "paint.mtl", "square.obj"])

    def test_names_bad_files_and_does_the_rest(self):
        self.write("in/good.stl", STL)
        self.write("in/prose\x1b[2J\u202e.stl", "Dear reader, this is no model.\n")
        self.write("in/huge.stl", bytes(3 << 20))
        self.write("in/empty.obj", "")
        self.write_square("in", "lost.png")
        totals = self.vxthumb("in", "gone.stl", status=1)
        self.assertEqual(totals, "2 drawn, 0 up to date, 4 failed")
        for line in (r"in/prose\\x1b\[2J\\xe2\\x80\\xae.stl: .*415 unknown_format",
                     "in/huge.stl: .*--max-body-mb", "in/empty.obj: .*empty_body",
                     "gone.stl: No such file", "in/square.obj: warning: missing_texture"):
            self.assertRegex(self.said, line)
        self.assertEqual(set(self.pictures()), {"good.stl.png", "square.obj.png"})

    def test_keeps_the_old_picture_and_tames_the_servers_words(self):
        self.write("part.stl", STL)
        self.write("out/part.stl.png", "old")
        replies = [problem(422, "bad_model", "one\n\x1b]0;two\x07\x9b"),
                   (200, {"Content-Type": "text/html"}, b"<p>Log in</p>")]
        for reply, mention in zip(replies, [r"one\x0a\x1b]0;two\x07\xc2\x9b", "neither a picture"]):
            with scripted_server(lambda _: reply) as url:
                self.vxthumb("-s", url, "part.stl", status=1)
            self.assertIn(mention, self.said)
        self.assertEqual(self.pictures(), {"part.stl.png": b"old"})

    def test_cleans_up_when_a_picture_cannot_be_written(self):
        self.write("part.stl", STL)
        self.write("out/part.stl.png/inside", "")
        self.vxthumb("part.stl", status=1)
        self.assertIn("out/part.stl.png: Is a directory", self.said)
        self.assertEqual(os.listdir(self.folder / "out"), ["part.stl.png"])
        self.vxthumb("part.stl", "-o", "part.stl", status=1)
        self.assertIn("Not a directory", self.said)

    def test_says_once_what_is_wrong_for_all(self):
        self.write_many(12)
        busy = scripted_server(lambda _: problem(503, "queue_full", Retry_After="86400"))
        with closed_port() as nowhere, busy as busy_url:
            for words, mention in [
                (["-s", nowhere], "cannot be reached"),
                (["-s", busy_url, "--retry-for", "1"], "stays busy"),
                (["-s", f"{self.daemon.url}/elsewhere"], "not_found"),
                (["--token", "wrong"], "unauthorized"),
                (["--option", "widht=9"], 'did you mean "width"'),
                (["--view", "inside"], "bad_value"),
            ]:
                self.assertIn("12 not done", self.vxthumb("in", *words, status=1))
                self.assertEqual(self.said.count("\n"), 1, self.said)
                self.assertIn(mention, self.said)

    def test_waits_as_asked_and_sends_the_whole_body_again(self):
        self.write("part.stl", STL)
        replies = [problem(503, "queue_full", Retry_After="1"), None, PICTURE_REPLY]
        arrivals = []

        def answer(body):
            arrivals.append((time.monotonic(), body))
            return replies.pop(0)

        with scripted_server(answer) as url:
            self.vxthumb("-s", url, "part.stl")
        self.assertEqual([body for _, body in arrivals], [STL] * 3)
        self.assertGreaterEqual(arrivals[1][0] - arrivals[0][0], 1)

    def test_keeps_several_requests_in_flight(self):
        self.write_many(6)
        together = threading.Barrier(3, timeout=PATIENCE)
        with scripted_server(lambda _: (together.wait(), PICTURE_REPLY)[1]) as url:
            self.assertIn("6 drawn", self.vxthumb("-s", url, "--jobs", "3", "in"))

    def test_stops_cleanly_on_interrupt(self):
        self.write_many(3)
        replies, stuck, released = [PICTURE_REPLY], threading.Event(), threading.Event()

        def answer(_):
            if replies:
                return replies.pop()
            stuck.set()
            released.wait(PATIENCE)

        def allow_interrupts():
            signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background job ignores them

        with scripted_server(answer) as url:
            with self.start("-s", url, "-j1", "in", preexec_fn=allow_interrupts) as process:
                self.assertTrue(stuck.wait(PATIENCE))
                process.send_signal(signal.SIGINT)
                totals, _ = process.communicate(timeout=PATIENCE)
            released.set()
        self.assertEqual(process.returncode, -signal.SIGINT)
        self.assertIn("2 not done", totals)
        self.assertEqual(self.pictures(), {"0.stl.png": PICTURE_REPLY[2]})

    def test_shows_a_bar_on_a_terminal(self):
        self.write_many(3)
        screen, terminal = pty.openpty()
        shown = b""
        with self.start("in", stderr=terminal), open(screen, "rb", 0) as reader:
            os.close(terminal)
            with contextlib.suppress(OSError):  # how a terminal ends
                while chunk := reader.read(4096):
                    shown += chunk
        self.assertRegex(shown, rb"\r\[[#.]+\] +\d+%  \d/3")
        self.assertTrue(shown.endswith(b"\r\x1b[K"), shown)
