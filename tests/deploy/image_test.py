"""The Dockerfile's image, run read-only, without capabilities and under a CPU quota."""

import json
import re
import unittest
from pathlib import Path

from tests.deploy.containers import Store
from tests.deploy.tools import assert_draws, free_port, is_ready, run, sum_of, wait_until

IMAGE = "localhost/vertexd"
RESTRICTIONS = ["--read-only", "--read-only-tmpfs=false", "--cap-drop=all"]
RESTRICTIONS += ["--security-opt=no-new-privileges"]


def status_of(pid: str) -> dict[str, str]:
    return dict(re.findall(r"(\w+):\s*(.*)", Path(f"/proc/{pid}/status").read_text()))


class Image(unittest.TestCase):
    @classmethod
    def setUpClass(cls) -> None:
        cls.store = Store()
        cls.store.build(IMAGE)
        size = int(cls.store.podman("image", "inspect", "--format={{.Size}}", IMAGE))
        print(f"The image holds {size / 1e6:.0f} MB.", flush=True)

    def serve(self, *flags: str) -> None:
        address = f"127.0.0.1:{free_port()}"
        self.url = f"http://{address}"
        self.container = self.enterContext(
            self.store.container(*RESTRICTIONS, *flags, f"--env=VERTEXD_LISTEN={address}", IMAGE)
        )
        wait_until(lambda: is_ready(self.url), "the container is ready")

    def inspect(self, field: str) -> str:
        return self.store.podman("inspect", "--format={{" + field + "}}", self.container)

    def front_and_workers(self) -> tuple[dict[str, str], list[dict[str, str]]]:
        pid = self.inspect(".State.Pid")
        workers = run("pgrep", "--parent", pid).split()
        return status_of(pid), [status_of(worker) for worker in workers]

    def test_draws_a_scene_and_a_glb(self) -> None:
        self.serve()
        assert_draws(self.url)

    def test_is_not_root_and_confines_its_workers(self) -> None:
        self.serve()
        # /readyz waits for one worker only.
        wanted = sum_of(self.url, "vertexd_workers(?= )")
        wait_until(lambda: sum_of(self.url, "vertexd_workers_ready") == wanted, "all are ready")
        front, workers = self.front_and_workers()
        self.assertEqual(len(workers), wanted)
        self.assertNotIn("0", front["Uid"].split() + front["Gid"].split())
        self.assertEqual(int(front["CapBnd"], 16), 0)
        for worker in workers:  # the runtime's own filter is on the front too
            self.assertGreater(int(worker["Seccomp_filters"]), int(front["Seccomp_filters"]))

    def test_sizes_workers_and_threads_from_the_quota(self) -> None:
        self.serve("--cpus=1")
        limits = json.loads(run("curl", "-fsS", f"{self.url}/v1/capabilities"))["limits"]
        self.assertEqual((limits["cpus"], limits["workers"]), (1, 1))
        (worker,) = self.front_and_workers()[1]
        threads = [name.read_text() for name in Path(f"/proc/{worker['Pid']}").glob("task/*/comm")]
        self.assertEqual([name for name in threads if name.startswith("llvmpipe")], [])

    def test_passes_its_health_check(self) -> None:
        self.serve()
        self.store.podman("healthcheck", "run", self.container)
        self.assertEqual(self.inspect(".State.Health.Status"), "healthy")

    def test_listens_on_every_address(self) -> None:
        with self.store.container(*RESTRICTIONS, IMAGE, network="none") as container:
            self.store.retry(container, "vertexd health")
            self.store.shell(container, "vertexd health --listen 127.0.0.2:8080")

    def test_stops_cleanly_as_pid_1(self) -> None:
        self.serve()
        self.assertEqual(self.front_and_workers()[0]["NSpid"].split()[-1], "1")
        self.store.podman("stop", "--time=60", self.container)
        self.assertEqual(self.inspect(".State.ExitCode"), "0")

    def test_holds_no_build_tools_and_doctor_is_content(self) -> None:
        self.serve()
        packages = self.store.shell(self.container, "dpkg-query -W -f '${Package} '").split()
        self.assertEqual([p for p in packages if p in ("gcc", "make") or p.endswith("-dev")], [])
        self.assertIn("confinement: works", self.store.shell(self.container, "vertexd doctor"))
