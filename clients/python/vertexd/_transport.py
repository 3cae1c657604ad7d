"""HTTP: one connection a request, retries while the server is busy, refusals as exceptions."""

import contextlib
import dataclasses
import http.client
import json
import random
import time
import urllib.parse

from ._errors import ServerError, TransportError

SHORTEST_PAUSE = 0.25


@dataclasses.dataclass(frozen=True)
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes


def _refusal(reply: Reply) -> ServerError:
    try:
        problem = json.loads(reply.body)
    except ValueError:
        problem = None
    if not isinstance(problem, dict):
        problem = {}
    return ServerError(
        reply.status,
        str(problem.get("code", "http_error")),
        str(problem.get("detail", http.client.responses.get(reply.status, "Unknown status"))),
        problem.get("pointer"),
        problem.get("line"),
        reply.headers.get("X-Request-Id"),
    )


def _pause_asked_for(reply: Reply) -> float | None:
    """None if another try would not help. A 413 passes if other bodies caused it."""
    header = reply.headers.get("Retry-After", "")
    if reply.status not in (429, 503) and not (reply.status == 413 and header):
        return None
    seconds = float(header) if header.isdecimal() else 1.0
    # Spread out, so that those who were refused together do not all return together.
    return max(seconds, SHORTEST_PAUSE) * random.uniform(1, 1.25)


class Transport:
    def __init__(self, url: str, token: str | None, timeout: float, retry_for: float) -> None:
        parts = urllib.parse.urlsplit(url if "://" in url else f"http://{url}")
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.username:
            raise ValueError("give the server as a URL such as http://localhost:8080")
        self._parts = parts._replace(path=parts.path.rstrip("/"), query="", fragment="")
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}
        self._timeout = timeout
        self._retry_for = retry_for
        self.url = self._parts.geturl()

    def request(self, method: str, target: str, body: bytes | None = None) -> Reply:
        deadline = time.monotonic() + self._retry_for
        while True:
            try:
                reply = self._exchange(method, target, body)
            except (OSError, http.client.HTTPException) as error:
                raise TransportError(f"{self.url}: {error}") from error
            if 200 <= reply.status < 300:
                return reply
            pause, left = _pause_asked_for(reply), deadline - time.monotonic()
            if pause is None or left <= 0:
                raise _refusal(reply)
            time.sleep(min(pause, left))

    def _exchange(self, method: str, target: str, body: bytes | None) -> Reply:
        secure = self._parts.scheme == "https"
        kind = http.client.HTTPSConnection if secure else http.client.HTTPConnection
        with contextlib.closing(kind(self._parts.netloc, timeout=self._timeout)) as connection:
            connection.connect()
            # A server that refuses a body stops reading it, but its reason is there to be read.
            with contextlib.suppress(BrokenPipeError, ConnectionResetError):
                connection.request(method, self._parts.path + target, body, self._headers)
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())
