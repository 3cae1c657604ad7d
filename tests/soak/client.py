"""One client: it asks over a connection that it keeps, or hangs up on one of its own."""

import contextlib
import dataclasses
import enum
import hashlib
import http.client
import socket
import struct
import time

from tests.soak.catalog import Request
from tests.support.daemon import REPLY_SECONDS, Daemon, Reply

MOST_UPLOADS = 20  # others may delete or evict an asset between its upload and its view
CHUNK_BYTES = 5000


class HangUp(enum.Enum):
    UPLOADING = enum.auto()
    WAITING = enum.auto()
    READING = enum.auto()


@dataclasses.dataclass(frozen=True)
class Answer:
    request: Request
    status: int  # 0 if there was no reply
    summary: str  # equal for equal replies
    timing: str
    sent: float
    received: float


def _summarise(reply: Reply) -> str:
    if reply.status >= 400:
        return f"{reply.status} {reply.body.decode().strip()}"
    headers = [reply.headers[name] for name in ("Content-Type", "ETag", "Vertexd-Warning")]
    return f"{reply.status} {headers} {hashlib.sha256(reply.body).hexdigest()}"


class Client:
    def __init__(self, daemon: Daemon) -> None:
        self._address = "127.0.0.1", daemon.port
        self._connection = http.client.HTTPConnection(*self._address, timeout=REPLY_SECONDS)

    def close(self) -> None:
        self._connection.close()

    def _exchange(self, request: Request) -> Reply:
        body = request.body
        chunked = "Transfer-Encoding" in request.headers
        chunks = body and (body[at : at + CHUNK_BYTES] for at in range(0, len(body), CHUNK_BYTES))
        self._connection.request(
            request.method,
            request.target,
            chunks if chunked else body,
            request.headers,
            encode_chunked=chunked,
        )
        response = self._connection.getresponse()
        return Reply(response.status, response.headers, response.read())

    def _exchange_with_asset(self, request: Request) -> Reply:
        reply = self._exchange(request)
        for _ in range(MOST_UPLOADS):
            if not request.asset or reply.status != 404:
                break
            reply = self._exchange(Request(request.name, "POST", "/v1/assets", request.asset))
            if reply.status == 201:
                reply = self._exchange(request)
        return reply

    def ask(self, request: Request) -> Answer:
        sent = time.time()
        try:
            reply = self._exchange_with_asset(request)
        except (OSError, http.client.HTTPException) as error:
            self.close()
            return Answer(request, 0, repr(error), "", sent, time.time())
        timing = reply.headers["Server-Timing"]
        return Answer(request, reply.status, _summarise(reply), timing, sent, time.time())

    def hang_up(self, request: Request, when: HangUp, reset: bool) -> None:
        body = request.body or b""
        head = f"{request.method} {request.target} HTTP/1.1\r\nHost: soak\r\n"
        message = f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body
        if when is HangUp.UPLOADING:
            message = message[: -1 - len(body) // 2]
        with socket.create_connection(self._address, REPLY_SECONDS) as connection:
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", reset, 0))
            connection.sendall(message)
            # Long enough, as a rule, for the daemon to have taken in what was sent.
            connection.settimeout(REPLY_SECONDS if when is HangUp.READING else 0.005)
            with contextlib.suppress(TimeoutError):
                connection.recv(1)
