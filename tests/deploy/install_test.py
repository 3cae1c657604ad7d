"""`make install`, the man page, the systemd unit, and the package as a file."""

import os
import re
import unittest
from pathlib import Path

from tests.deploy.tools import DAEMON, build_package, run, scratch_folder


def files_under(folder: Path) -> list[str]:
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())


class Install(unittest.TestCase):
    def install(self) -> Path:
        prefix = scratch_folder()
        run("make", "install", f"PREFIX={prefix}")
        return prefix

    def test_stages_under_destdir_and_uninstalls(self) -> None:
        stage = scratch_folder() / "with a space"
        places = [f"DESTDIR={stage}", "PREFIX=/opt/vx"]
        unit = "lib/systemd/system/vertexd.service"
        pages = ["share/man/man1/vertexd.1", "share/man/man1/vxthumb.1"]
        run("make", "install", *places)
        self.assertEqual(
            files_under(stage / "opt/vx"), ["bin/vertexd", "bin/vxthumb", unit, *pages]
        )
        self.assertIn("\nExecStart=/opt/vx/bin/vertexd\n", (stage / "opt/vx" / unit).read_text())
        run("make", "uninstall", *places)
        self.assertEqual(files_under(stage), [])

    def test_the_man_page_has_every_line_of_help(self) -> None:
        page = self.install() / "share/man/man1/vertexd.1"
        wide = {**os.environ, "MANWIDTH": "400", "LC_ALL": "C"}
        manual = " ".join(run("man", "--local-file", page, env=wide).split())
        listed = run(DAEMON, "--help").partition("Commands:")[2].partition("Example:")[0]
        lines = [line for line in listed.splitlines() if line.startswith(" ")]
        phrases = [phrase for line in lines for phrase in re.split(r"  +", line.strip())]
        self.assertGreater(len(phrases), 100)
        self.assertEqual([phrase for phrase in phrases if phrase not in manual], [])

    def test_the_unit_is_valid_and_hardened(self) -> None:
        prefix = self.install()
        unit = prefix / "lib/systemd/system/vertexd.service"
        # An unknown key is only a warning.
        self.assertEqual(run("sh", "-c", f"systemd-analyze verify --man=no {unit} 2>&1"), "")
        run("systemd-analyze", "security", "--offline=true", "--threshold=20", unit)


class Package(unittest.TestCase):
    def test_is_named_for_the_version_and_the_machine(self) -> None:
        version, machine = run(DAEMON, "--version").split()[1], run("dpkg", "--print-architecture")
        self.assertEqual(build_package().name, f"vertexd_{version}_{machine}.deb")

    def test_satisfies_lintian(self) -> None:
        # The source tree has no such notice for the package to repeat.
        excused = "--suppress-tags=copyright-without-copyright-notice"
        run("lintian", "--fail-on=error,warning", excused, build_package())
