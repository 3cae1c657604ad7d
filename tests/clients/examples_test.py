"""The curl examples, and the commands in the manual."""

import json
import os
import shutil
import subprocess
import sys

from tests.clients import pages
from tests.clients.support import (
    BLOCK, BUILD, CHECKOUT, PATIENCE, SIGNING_KEY, TOKEN, ClientTest, count_requests,
    open_picture, pixel,
)
from tests.support.daemon import running_daemon

EXAMPLES = CHECKOUT / "clients/curl"
FORMATS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".webp": "WEBP"}


class ExampleTest(ClientTest):
    flags = ("--signing-key", SIGNING_KEY)

    def execute(self, *command, **environment):
        environment = {**os.environ, "VERTEXD_URL": self.daemon.url,
                       "VERTEXD_SIGNING_KEY": SIGNING_KEY, **environment}
        done = subprocess.run(command, cwd=self.folder, env=environment, timeout=PATIENCE,
                              stdin=subprocess.DEVNULL, capture_output=True)
        self.assertEqual(done.returncode, 0, done.stderr.decode(errors="replace")[-3000:])
        return done.stdout

    def picture(self, name):
        """It is in the format of its name, and has something on it."""
        path = self.folder / name
        self.assertFalse(path.read_bytes().startswith(b"{"), path.read_bytes()[:500])
        picture = open_picture(path)
        self.assertEqual(picture.format, FORMATS[path.suffix], name)
        self.assertTrue(any(low < high for low, high in picture.convert("RGBA").getextrema()), name)
        return picture


class CurlTest(ExampleTest):
    def example(self, name, *arguments, **environment):
        return self.execute(EXAMPLES / f"{name}.sh", *arguments, **environment)

    def assert_near(self, name, across, down, wanted):
        found = pixel(self.folder / name, across, down)
        self.assertLessEqual(max(abs(a - b) for a, b in zip(found, wanted)), 3, found)

    def test_every_script_has_a_test_and_is_in_the_manual(self):
        for script in EXAMPLES.glob("*.sh"):
            self.assertTrue(hasattr(self, f"test_{script.stem.replace('-', '_')}"), script)
            self.assertIn(f"| `{script.name}", (CHECKOUT / "docs/clients.md").read_text())

    def test_quad(self):
        self.example("quad")
        self.assertEqual(self.picture("quad.png").getbbox(), (128, 128, 384, 384))
        self.assert_near("quad.png", 0.5, 0.5, (0, 128, 128, 255))  # between green and blue

    def test_bare_vertices(self):
        self.example("bare-vertices")
        self.assert_near("bare-vertices.png", 0.5, 2 / 3, (85, 85, 85, 255))  # the centroid

    def test_thumbnail(self):
        self.example("thumbnail")
        self.assertEqual(self.picture("thumbnail.png").size, (256, 256))
        self.example("thumbnail", BLOCK)
        self.assertEqual(json.loads((self.folder / "measures.json").read_text())["volume"], 12)

    def test_side_files(self):
        self.example("side-files")
        red, green, blue, _ = pixel(self.folder / "side-files.png")
        self.assertTrue(red > green > blue, "the tent is not orange")

    def test_views(self):
        self.example("views")
        self.assertEqual(self.picture("views.png").size, (768, 256))
        self.assertEqual(self.picture("turntable.webp").n_frames, 12)

    def test_signed_link(self):
        with running_daemon("--workers", "1", "--token", TOKEN, *self.flags) as guarded:
            link = self.example("signed-link", VERTEXD_URL=guarded.url, VERTEXD_TOKEN=TOKEN)
        self.assertTrue(link.decode().startswith(f"{guarded.url}/v1/assets/"))
        self.assertEqual(self.picture("signed-link.png").size, (256, 256))

    def test_textured_quad(self):
        self.example("textured-quad")
        self.assertGreater(len(set(self.picture("textured-quad.png").getdata())), 2)

    def test_particles(self):
        self.example("particles")
        stepped = self.picture("particles.png")
        self.assertGreater(len(set(stepped.getdata())), 2)


class ManualTest(ExampleTest):
    """Each page runs as one script, in a copy of the checkout."""

    def setUp(self):
        super().setUp()
        left_out = shutil.ignore_patterns(".*", "build", "__pycache__")
        shutil.copytree(CHECKOUT, self.folder, ignore=left_out, dirs_exist_ok=True)
        (self.folder / "build").symlink_to(BUILD)

    def picture_times(self):
        return {
            (path, path.stat().st_mtime_ns)
            for folder, _, names in os.walk(self.folder)
            for path in (self.folder / folder / name for name in names)
            if path.suffix in FORMATS
        }

    def run_script(self, script, *interpreter, **environment):
        for spelling in ("localhost:8080", "127.0.0.1:8080"):
            script = script.replace(spelling, self.daemon.url.removeprefix("http://"))
        before = self.picture_times()
        self.execute(*interpreter, "-c", script, **environment)
        written = self.picture_times() - before
        self.assertTrue(written, "the page writes no picture")
        for path, _ in written:
            self.picture(path)

    def count_errors(self):
        return sum(count_requests(self.daemon, f'status="{digit}') for digit in "45")

    def run_page(self, page):
        script, left_out = pages.split_commands(page)
        for words in left_out:
            self.assertEqual(pages.unknown_words(words), [], words)
        errors = self.count_errors()
        self.run_script(script, "bash", "-euxo", "pipefail",
                        PATH=f"{BUILD}{os.pathsep}{os.environ['PATH']}")
        self.assertEqual(self.count_errors(), errors, self.daemon.log.read_text()[-3000:])

    def test_readme(self):
        self.run_page(CHECKOUT / "README.md")

    def test_recipes(self):
        self.run_page(CHECKOUT / "docs/recipes.md")

    def test_clients_page(self):
        page = CHECKOUT / "docs/clients.md"
        self.run_page(page)
        script = "".join(pages.code_blocks(page, "python"))
        self.run_script(script, sys.executable, PYTHONPATH="clients/python")

    def test_a_wrong_page_is_caught(self):
        good = f"curl -s localhost:8080/v1/render --data-binary @{BLOCK} -o a.png\n"
        self.run_page(self.write("page.md", f"```sh\nmake test FILTER=x\n{good}```\n"))
        for wrong in ("make no-such-target", "curl -s localhost:8080/v1/nowhere", "false",
                      "build/vertexd --no-such-flag", "docker build -f deploy/nothing .",
                      "curl -s localhost:8080/healthz -o b.png"):
            with self.assertRaises((AssertionError, OSError), msg=wrong):
                self.run_page(self.write("page.md", f"```sh\n{good}{wrong}\n```\n"))
