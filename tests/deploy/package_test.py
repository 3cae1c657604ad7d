"""The Debian package, installed on a bare Debian 12, and its service under a real systemd."""

import unittest

from tests.deploy.containers import Store
from tests.deploy.tools import (
    SCENE,
    assert_draws,
    assert_is_the_scene,
    build_package,
    free_port,
    is_ready,
    wait_until,
)


class Package(unittest.TestCase):
    @classmethod
    def setUpClass(cls) -> None:
        cls.store = Store()

    def install(self) -> str:
        container = self.enterContext(self.store.idle_container())
        self.store.podman("cp", build_package(), f"{container}:/vertexd.deb")
        self.store.podman("cp", SCENE, f"{container}:/scene.json")
        self.store.install(container, "/vertexd.deb")
        return container

    def assert_vxthumb_draws(self, container: str, url: str) -> None:
        self.store.shell(container, f"rm -rf /out; vxthumb --server {url} -o /out /scene.json")
        picture = self.store.folder / "picture.png"
        self.store.podman("cp", f"{container}:/out/scene.json.png", picture)
        assert_is_the_scene(picture.read_bytes())

    def test_installs_and_draws(self) -> None:
        container = self.install()
        address = f"127.0.0.1:{free_port()}"
        serve = ["vertexd", "--listen", address]
        self.store.podman("exec", "--detach", "--user=nobody", container, *serve)
        wait_until(lambda: is_ready(f"http://{address}"), "the installed daemon is ready")
        assert_draws(f"http://{address}")
        self.assert_vxthumb_draws(container, f"http://{address}")

    def test_service_lives_from_install_to_purge(self) -> None:
        prepared = self.install()
        self.store.install(prepared, "systemd")
        self.store.shell(prepared, "dpkg --purge vertexd; rm -f /usr/sbin/policy-rc.d")
        self.store.podman("commit", "--quiet", prepared, "localhost/booted")
        # systemd builds the unit's sandbox from mount namespaces, which take this capability.
        boot = ["--systemd=always", "--cap-add=SYS_ADMIN", "localhost/booted"]
        container = self.enterContext(
            self.store.container(*boot, "/lib/systemd/systemd", network="none")
        )

        def show(name: str) -> str:
            return self.store.shell(container, f"systemctl show --value -p {name} vertexd")

        self.store.retry(container, "systemctl is-active multi-user.target")
        self.store.shell(container, "dpkg -i /vertexd.deb")
        self.store.retry(container, "vertexd health")
        self.assertEqual(show("UnitFileState"), "enabled")
        self.assert_vxthumb_draws(container, "http://127.0.0.1:8080")

        # An upgrade restarts the service, and keeps its settings.
        self.store.shell(container, "echo VERTEXD_LISTEN=127.0.0.1:9000 >>/etc/default/vertexd")
        self.store.shell(container, "dpkg -i /vertexd.deb")
        self.store.retry(container, "vertexd health --listen 127.0.0.1:9000")

        self.store.shell(container, "systemctl stop vertexd")
        self.assertEqual((show("Result"), show("ExecMainStatus")), ("success", "0"))

        self.store.shell(container, "systemctl start vertexd; dpkg --purge vertexd")
        self.assertEqual(show("ActiveState"), "inactive")
        left = self.store.shell(container, "find /etc /usr /var/lib -name '*vertexd*'")
        self.assertEqual(left, "")
