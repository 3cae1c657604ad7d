"""A newcomer's first minutes: a bare Debian 12, git and make, and a clone of the last commit."""

import unittest

from tests.deploy.containers import Store
from tests.deploy.tools import assert_draws, free_port, is_ready, run, wait_until


class FreshMachine(unittest.TestCase):
    def test_a_clone_passes_make_test_and_serves_with_make_run(self) -> None:
        store = Store()
        origin = store.folder / "vertexd.git"
        run("git", "clone", "--quiet", "--bare", "--no-local", ".", origin)
        address = f"127.0.0.1:{free_port()}"
        with store.idle_container() as container:
            store.podman("cp", origin, f"{container}:/srv")
            store.install(container, "git make")
            store.shell(container, "git clone file:///srv/vertexd.git /vertexd")

            # First, as the packages for the tests could hide one that serving needs.
            with self.subTest("make run"):
                serve = f"make -C /vertexd run ARGS='--listen {address}' >/log 2>&1; touch /ended"
                store.podman("exec", "--detach", container, "sh", "-c", serve)
                started = "[ -e /ended ] || grep -qs event=listening /log"
                log = store.shell(container, f"until {started}; do sleep 1; done; tail -n 40 /log")
                self.assertIn("event=listening", log)
                wait_until(lambda: is_ready(f"http://{address}"), "make run serves")
                assert_draws(f"http://{address}")

            with self.subTest("make test"):
                store.shell(container, "make -C /vertexd test")
