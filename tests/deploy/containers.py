"""Containers on a minimal Debian 12, in a store of their own, with no registry and no engine."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from tests.deploy.tools import WAIT_SECONDS, run, scratch_folder

BASE = "localhost/debian-base:12"
BASE_ARCHIVE = Path("build/debian-base.tar")  # kept for the next run
# Podman's own limits are higher than a sandbox or a CI job may grant.
RUN_FLAGS = ["--pull=never", "--ulimit=nofile=4096:4096", "--ulimit=nproc=4096:4096"]


def _make_base_archive() -> None:
    """From the mirrors that this machine uses, and without manuals, as Debian's slim image is."""
    sources = Path("/etc/apt/sources.list.d/debian.sources")
    partial = BASE_ARCHIVE.with_name(f"partial-{os.getpid()}.tar")
    partial.parent.mkdir(exist_ok=True)
    run(
        "mmdebstrap",
        "--variant=apt",
        "--setup-hook=copy-in /etc/apt/apt.conf.d /etc/apt",
        *(f"--dpkgopt=path-exclude=/usr/share/{name}/*" for name in ("doc", "locale", "man")),
        "bookworm",
        partial,
        sources if sources.exists() else "/etc/apt/sources.list",
    )
    partial.rename(BASE_ARCHIVE)


class Store:
    """Holds BASE at first, and is deleted when the calling module's tests have ended."""

    def __init__(self) -> None:
        if not BASE_ARCHIVE.exists():
            _make_base_archive()
        self.folder = scratch_folder()
        # vfs works on any file system; STORAGE_DRIVER=overlay is quicker where it works.
        self.flags = [
            f"--root={self.folder}/root",
            f"--runroot={self.folder}/run",
            f"--storage-driver={os.environ.get('STORAGE_DRIVER', 'vfs')}",
        ]
        self.command = ["podman", *self.flags, f"--tmpdir={self.folder}/tmp", "--runtime=runc"]
        self.podman("import", BASE_ARCHIVE, BASE)

    def podman(self, *arguments: str | Path) -> str:
        return run(*self.command, *arguments)

    def build(self, tag: str) -> None:
        # The OCI format has no HEALTHCHECK.
        options = ["--format=docker", "--isolation=chroot", "--pull-never"]
        recipe = [f"--build-arg=BASE={BASE}", "--file=deploy/Dockerfile", f"--tag={tag}"]
        run("buildah", *self.flags, "bud", *options, *recipe, ".")

    @contextlib.contextmanager
    def container(self, *arguments: str, network: str = "host") -> Iterator[str]:
        """Takes the arguments of `podman run`, and gives the container's id."""
        identity = self.podman("create", *RUN_FLAGS, f"--network={network}", *arguments)
        try:
            self.podman("start", identity)
            yield identity
        finally:
            self.podman("rm", "--force", "--time=0", identity)

    def idle_container(self) -> contextlib.AbstractContextManager[str]:
        return self.container("--env=DEBIAN_FRONTEND=noninteractive", BASE, "sleep", "infinity")

    def shell(self, container: str, script: str) -> str:
        return self.podman("exec", container, "sh", "-ec", script)

    def retry(self, container: str, command: str) -> None:
        """Until it succeeds."""
        loop = f"until {command}; do sleep 0.5; done"
        self.podman("exec", container, "timeout", str(WAIT_SECONDS), "sh", "-c", loop)

    def install(self, container: str, packages: str) -> None:
        install = "apt-get install -y -qq --no-install-recommends"
        self.shell(container, f"apt-get update -qq; {install} {packages}")
