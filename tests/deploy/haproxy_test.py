"""Three replicas behind deploy/haproxy.cfg."""

import contextlib
import hashlib
import http.client
import itertools
import json
import re
import struct
import threading
import unittest
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.deploy.fleet import Fleet, Replica
from tests.deploy.tools import SCENE, assert_is_the_scene, scratch_folder, sum_of, wait_until
from tests.support.daemon import Daemon, Reply

LARGE = 3 << 20  # past HAProxy's buffer, so neither hashed whole nor retried
serial_numbers = itertools.count()


def new_scene(padding: int = 0) -> bytes:
    """The same picture from bytes that no replica has seen."""
    scene = {"label": str(next(serial_numbers)), **json.loads(SCENE.read_bytes())}
    return json.dumps(scene).encode() + b" " * padding


def id_of(body: bytes) -> str:
    return hashlib.sha256(body).hexdigest()


def upload(proxy: Daemon, method: str, body: bytes, query: str = "") -> str:
    path = f"/v1/assets/{id_of(body)}" if method == "PUT" else "/v1/assets"
    reply = proxy.request(method, path + query, body)
    assert reply.status == 201, reply
    return id_of(body)


def view(proxy: Daemon, asset: str) -> Reply:
    return proxy.request("GET", f"/v1/assets/{asset}/render")


def assert_drawn(reply: Reply) -> None:
    assert reply.status == 200, reply
    assert_is_the_scene(reply.body)


@contextlib.contextmanager
def unfinished_render(host: str, port: int) -> Iterator[None]:
    """Holds a request open for the block, far enough along to have reached a replica."""
    body = new_scene(LARGE)
    with contextlib.closing(http.client.HTTPConnection(host, port, timeout=60)) as connection:
        connection.request("POST", "/v1/render", body[:-1], {"Content-Length": str(len(body))})
        yield
        connection.send(body[-1:])
        assert connection.getresponse().status == 200


class FleetTest(unittest.TestCase):
    def start(self, *flags: str) -> Daemon:
        self.fleet = self.enterContext(Fleet(scratch_folder(), *flags))
        return self.fleet.proxy


class Renders(FleetTest):
    def test_go_to_the_replicas_with_the_fewest_connections(self) -> None:
        proxy = self.start()
        with unfinished_render("127.0.0.1", proxy.port):
            busy = 'backend_current_sessions{proxy="renders"'
            wait_until(lambda: self.fleet.proxy_metric(busy), "a replica has the request")
            for _ in range(12):
                assert_drawn(proxy.post("/v1/render", new_scene()))
            self.assertEqual(sorted(self.fleet.answered("render")), [0, 6, 6])

    @contextlib.contextmanager
    def fully_busy(self, replica: Replica) -> Iterator[None]:
        connection = http.client.HTTPConnection(replica.url.removeprefix("http://"), timeout=60)
        with contextlib.closing(connection), replica.frozen_worker():
            connection.request("POST", "/v1/render", new_scene())
            jobs = "vertexd_(?:queue_depth|jobs_running)"
            wait_until(lambda: sum_of(replica.url, jobs), "it has the job")
            yield

    def test_are_retried_elsewhere_after_a_503(self) -> None:
        proxy = self.start("--queue", "0")
        busy = self.fleet.replicas[0]
        with self.fully_busy(busy):
            for padding in 0, 900_000:
                refused = busy.answered("render", 503)
                for _ in range(6):
                    assert_drawn(proxy.post("/v1/render", new_scene(padding)))
                self.assertGreater(busy.answered("render", 503), refused)

    def test_a_busy_replica_keeps_its_assets(self) -> None:
        proxy = self.start("--queue", "0")
        asset = upload(proxy, "PUT", new_scene())
        with self.fully_busy(self.fleet.replicas[self.fleet.answered("asset_put", 201).index(1)]):
            reply = view(proxy, asset)
        self.assertEqual((reply.status, json.loads(reply.body)["code"]), (503, "queue_full"))

    def test_refusals_reach_the_client(self) -> None:
        proxy = self.start("--max-body-mb", "1")
        reply = proxy.post("/v1/render", new_scene(10 * LARGE))
        self.assertEqual(reply.status, 413)
        self.assertIn(b"--max-body-mb", reply.body)

        for replica in self.fleet.replicas:
            replica.stop()
        self.fleet.wait_until_proxy_sees(0)
        reply = proxy.post("/v1/render", new_scene())
        self.assertEqual((reply.status, json.loads(reply.body)["code"]), (503, "not_ready"))
        self.assertIn("Retry-After", reply.headers)


class Assets(FleetTest):
    def test_render_through_the_proxy_however_they_were_uploaded(self) -> None:
        proxy = self.start()
        for method, padding, _ in itertools.product(("POST", "PUT"), (0, LARGE), range(12)):
            asset = upload(proxy, method, new_scene(padding))
            assert_drawn(view(proxy, asset))
            assert_drawn(view(proxy, asset.upper()))
            self.assertEqual(proxy.request("DELETE", f"/v1/assets/{asset}").status, 204)
            self.assertEqual(proxy.request("HEAD", f"/v1/assets/{asset}").status, 404)
        self.assertNotIn(0, self.fleet.answered("asset_render"))

    def test_are_found_by_the_hash_alone(self) -> None:
        proxy = self.start()
        bodies = [("POST", 0), ("POST", 900_000), ("PUT", 0), ("PUT", LARGE)] * 4
        assets = [upload(proxy, method, new_scene(padding)) for method, padding in bodies]
        self.fleet.haproxy.stop()
        self.fleet.haproxy.start()
        self.fleet.wait_until_proxy_sees(3)
        for asset in assets:
            assert_drawn(view(proxy, asset))

    def test_stay_where_they_are_when_a_replica_joins(self) -> None:
        proxy = self.start()
        self.fleet.replicas[0].stop()
        self.fleet.wait_until_proxy_sees(2)
        assets = [upload(proxy, "PUT", new_scene()) for _ in range(24)]
        self.fleet.replicas[0].start()
        self.fleet.wait_until_proxy_sees(3)
        for asset in assets:
            assert_drawn(view(proxy, asset))

    def test_a_scene_finds_several_by_the_asset_key(self) -> None:
        proxy = self.start()
        scene = json.loads(SCENE.read_bytes())
        vertices = struct.pack("<36f", *scene["vertices"])
        for spare in range(12):
            first = upload(proxy, "POST", vertices + bytes(24 * spare))
            indices = struct.pack("<7I", *range(6), spare)
            second = upload(proxy, "PUT", indices, f"?_asset={first}")
            scene |= {"vertices": {"asset": first}, "indices": {"asset": second, "size": 24}}
            assert_drawn(proxy.post(f"/v1/render?_asset={first}", json.dumps(scene).encode()))

    def test_signatures_stay_out_of_the_log(self) -> None:
        proxy = self.start()
        proxy.request("GET", f"/v1/assets/{id_of(b'')}/render?expires=1&signature=c0ffee")
        wait_until(lambda: id_of(b"") in proxy.log.read_text(), "the request is logged")
        self.assertNotIn("c0ffee", proxy.log.read_text())


class RollingRestart(FleetTest):
    def restart_each_under(self, *clients: Callable[[], None]) -> None:
        finished = threading.Event()

        def repeat(client: Callable[[], None]) -> int:
            for count in itertools.count(1):
                client()
                if finished.wait(0.005):
                    break
            return count

        with ThreadPoolExecutor(len(clients)) as threads:
            loads = [threads.submit(repeat, client) for client in clients]
            try:
                for replica in self.fleet.replicas:
                    self.wait_until_in_use(replica)
                    self.assertEqual(replica.stop(), 0)
                    self.fleet.wait_until_proxy_sees(2)
                    replica.start()
                    self.fleet.wait_until_proxy_sees(3)
                    self.wait_until_in_use(replica)
            finally:
                finished.set()
                counts = [load.result() for load in loads]
        print(f"{sum(counts)} pictures, none lost ... ", end="", flush=True)

    def wait_until_in_use(self, replica: Replica) -> None:
        enough = replica.answered("render", 200) + 5
        wait_until(lambda: replica.answered("render", 200) >= enough, "the replica has load")

    def render(self, padding: int = 0) -> None:
        assert_drawn(self.fleet.proxy.post("/v1/render", new_scene(padding)))

    def upload_and_view(self, method: str) -> None:
        """A replica takes its assets with it, so one more upload is allowed, as for any client."""
        proxy, body = self.fleet.proxy, new_scene(LARGE)
        reply = view(proxy, upload(proxy, method, body))
        assert_drawn(view(proxy, upload(proxy, method, body)) if reply.status == 404 else reply)

    def test_loses_no_request(self) -> None:
        grace = re.findall(r"DRAIN_GRACE_MS=(\d+)", Path("deploy/compose.yaml").read_text())
        self.start("--drain-grace-ms", *grace)
        self.restart_each_under(
            *[self.render] * 4,
            *[lambda: self.render(LARGE)] * 2,
            lambda: self.upload_and_view("POST"),
            lambda: self.upload_and_view("PUT"),
        )

    def test_loses_no_small_request_even_without_grace(self) -> None:
        self.start()
        self.restart_each_under(*[self.render] * 8)
