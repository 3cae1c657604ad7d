"""What a request can raise. Mistakes found before it is sent are TypeError or ValueError."""

import dataclasses


class Error(Exception):
    """A request has failed."""


class TransportError(Error, ConnectionError):
    """The server could not be reached, or its reply did not arrive."""


@dataclasses.dataclass(eq=False)
class ServerError(Error):
    """The server has refused. `code` is stable; it is "http_error" if a proxy has answered."""

    status: int
    code: str
    detail: str
    pointer: str | None = None
    line: int | None = None
    request_id: str | None = None

    def __post_init__(self) -> None:
        self.args = dataclasses.astuple(self)  # so that it can be pickled between processes

    def __str__(self) -> str:
        return f"{self.detail} ({self.status} {self.code})"
