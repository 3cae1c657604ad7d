"""The shipped HAProxy configuration on loopback, finding real replicas through DNS."""

import contextlib
import os
import signal
import subprocess
import urllib.error
from collections.abc import Iterator, Mapping
from pathlib import Path

from tests.deploy.tools import DAEMON, WAIT_SECONDS, free_port, is_ready, run, sum_of, wait_until
from tests.support.daemon import Daemon

HOSTS = ["127.0.0.2", "127.0.0.3", "127.0.0.4"]
NAME = "vertexd.test"


class Program:
    """A process that can be started again."""

    def __init__(self, command: list[str], log: Path, variables: Mapping[str, str] = {}) -> None:
        self.command, self.log = command, log
        self.environment = {"PATH": os.environ["PATH"] + ":/usr/sbin", **variables}
        self.start()

    def start(self) -> None:
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                self.command, stdout=log, stderr=log, env=self.environment
            )

    def stop(self) -> int:
        self.process.terminate()
        return self.process.wait(WAIT_SECONDS)

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


class Replica(Program):
    def __init__(self, address: str, flags: tuple[str, ...], folder: Path) -> None:
        super().__init__([DAEMON, "--listen", address, "--cpus", "1", *flags], folder / address)
        self.url = f"http://{address}"

    def answered(self, route: str, status: int) -> int:
        return sum_of(self.url, f'vertexd_requests_total{{route="{route}",status="{status}"')

    @contextlib.contextmanager
    def frozen_worker(self) -> Iterator[None]:
        worker = int(run("pgrep", "--parent", str(self.process.pid)))
        os.kill(worker, signal.SIGSTOP)
        try:
            yield
        finally:
            os.kill(worker, signal.SIGCONT)


class Fleet(contextlib.ExitStack):
    """`proxy` is what clients talk to. Leaving the block ends every process."""

    def __init__(self, folder: Path, *flags: str) -> None:
        super().__init__()
        self.folder, self.flags = folder, flags

    def __enter__(self) -> "Fleet":
        try:
            self._start()
        except BaseException:
            self.close()
            raise
        return self

    def _start(self) -> None:
        port, dns_port, proxy_port = free_port(), free_port(), free_port()
        dnsmasq = ["dnsmasq", "--no-daemon", "--conf-file=/dev/null", "--no-resolv", "--no-hosts"]
        dnsmasq += ["--bind-interfaces", "--listen-address=127.0.0.1", f"--port={dns_port}"]
        dnsmasq += [f"--host-record={NAME},{host}" for host in HOSTS]
        self.callback(Program(dnsmasq, self.folder / "dnsmasq").kill)

        self.replicas = []
        for host in HOSTS:
            self.replicas.append(Replica(f"{host}:{port}", self.flags, self.folder))
            self.callback(self.replicas[-1].kill)
        wait_until(lambda: all(is_ready(r.url) for r in self.replicas), "the replicas are ready")

        self.metrics = f"127.0.0.1:{free_port()}"
        variables = {
            "PROXY_LISTEN": f"127.0.0.1:{proxy_port}",
            "PROXY_METRICS": self.metrics,
            "PROXY_NAMESERVER": f"127.0.0.1:{dns_port}",
            "PROXY_REPLICAS": f"{NAME}:{port}",
        }
        command = ["haproxy", "-db", "-f", "deploy/haproxy.cfg"]
        self.haproxy = Program(command, self.folder / f"haproxy-{proxy_port}", variables)
        self.callback(self.haproxy.kill)
        self.proxy = Daemon(proxy_port, self.haproxy.process.pid, self.haproxy.log)
        self.wait_until_proxy_sees(len(HOSTS))

    def proxy_metric(self, series: str) -> int:
        return sum_of(f"http://{self.metrics}", f"haproxy_{series}")

    def wait_until_proxy_sees(self, replicas: int) -> None:
        def sees_them() -> bool:
            assert self.haproxy.process.poll() is None, self.haproxy.log.read_text()
            with contextlib.suppress(urllib.error.URLError):
                return self.proxy_metric("backend_active_servers") == 2 * replicas  # two backends
            return False

        wait_until(sees_them, f"HAProxy sees {replicas} replicas")

    def answered(self, route: str, status: int = 200) -> list[int]:
        return [replica.answered(route, status) for replica in self.replicas]
