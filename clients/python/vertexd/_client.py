"""The routes of the API."""

import hashlib
import hmac
import json
import math
import os
import time
import urllib.parse
from collections.abc import Iterable, Mapping
from typing import Any

from ._body import SideFiles, Source, encode_body
from ._errors import ServerError
from ._results import Inspection, Picture, read_inspection, read_picture
from ._transport import Reply, Transport

# Other uploads can push an asset out again before it is used.
_MOST_UPLOADS = 3


def _spell(value: Any) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(map(_spell, value))
    return str(value)


def _target(path: str, options: Mapping[str, Any]) -> str:
    pairs = [
        ("pointSize" if name == "point_size" else name, _spell(value))
        for name, value in options.items()
        if value is not None
    ]
    query = urllib.parse.urlencode(pairs, safe=",:", quote_via=urllib.parse.quote)
    return f"{path}?{query}" if query else path


class Client:
    """A vertexd server. It holds no connection, so threads can share it.

    `url`, `token` and `signing_key` default to VERTEXD_URL, VERTEXD_TOKEN and
    VERTEXD_SIGNING_KEY. `timeout` is the seconds of silence that end a request, and `retry_for`
    the seconds to keep trying a busy server.

    A source is a path, a file's bytes, an open file, a scene as a dict that may hold arrays, or
    one array of triangles' corners. The side files of an OBJ or glTF path are found in its
    folder, unless `side_files` lists paths or maps names to contents. Options are the API's.
    """

    def __init__(
        self,
        url: str | None = None,
        *,
        token: str | None = None,
        signing_key: str | None = None,
        timeout: float = 120,
        retry_for: float = 30,
    ) -> None:
        self._transport = Transport(
            url or os.environ.get("VERTEXD_URL") or "http://localhost:8080",
            os.environ.get("VERTEXD_TOKEN") if token is None else token,
            timeout,
            retry_for,
        )
        self._signing_key = (
            os.environ.get("VERTEXD_SIGNING_KEY") if signing_key is None else signing_key
        )

    def render(
        self, source: Source, *, side_files: SideFiles | None = None, **options: Any
    ) -> Picture:
        return read_picture(self._post("/v1/render", source, side_files, options))

    def inspect(
        self, source: Source, *, side_files: SideFiles | None = None, **options: Any
    ) -> Inspection:
        return read_inspection(self._post("/v1/inspect", source, side_files, options))

    def upload(self, source: Source, *, side_files: SideFiles | None = None) -> "Asset":
        """Sends a source once, for many views."""
        body = encode_body(source, side_files)
        asset = Asset(self, hashlib.sha256(body).hexdigest(), body)
        asset.upload()
        return asset

    def asset(self, id: str) -> "Asset":
        """One that was uploaded elsewhere, and so cannot be uploaded again from here."""
        return Asset(self, id, None)

    def capabilities(self) -> dict[str, Any]:
        return dict(json.loads(self._transport.request("GET", "/v1/capabilities").body))

    def _post(
        self, path: str, source: Source, side_files: SideFiles | None, options: Mapping[str, Any]
    ) -> Reply:
        body = encode_body(source, side_files)
        return self._transport.request("POST", _target(path, options), body)


class Asset:
    """A body in the server's cache. It keeps the bytes, and sends them again after a 404."""

    def __init__(self, client: Client, id: str, body: bytes | None) -> None:
        self.id = id
        self._path = f"/v1/assets/{urllib.parse.quote(id, safe='')}"
        self._body = body
        self._transport = client._transport
        self._signing_key = client._signing_key

    def __repr__(self) -> str:
        return f"Asset({self.id!r})"

    def render(self, **options: Any) -> Picture:
        return read_picture(self._view("render", options))

    def inspect(self, **options: Any) -> Inspection:
        return read_inspection(self._view("inspect", options))

    def link(self, *, expires_in: float = 3600, **options: Any) -> str:
        """The URL of a picture, for an <img> tag; signed if the client has a signing key."""
        if not self._signing_key:
            return self._transport.url + _target(f"{self._path}/render", options)
        expires = math.ceil(time.time() + expires_in)
        target = _target(f"{self._path}/render", {**options, "expires": expires})
        signature = hmac.new(self._signing_key.encode(), target.encode(), hashlib.sha256)
        return f"{self._transport.url}{target}&signature={signature.hexdigest()}"

    def upload(self) -> None:
        if self._body is None:
            raise ValueError("this asset is known only by its id; use Client.upload")
        self._transport.request("PUT", self._path, self._body)

    def exists(self) -> bool:
        return self._is_found("HEAD")

    def delete(self) -> bool:
        """False if it had gone already."""
        return self._is_found("DELETE")

    def _is_found(self, method: str) -> bool:
        try:
            self._transport.request(method, self._path)
        except ServerError as error:
            if error.status != 404:
                raise
            return False
        return True

    def _view(self, kind: str, options: Mapping[str, Any]) -> Reply:
        target = _target(f"{self._path}/{kind}", options)
        for _ in range(0 if self._body is None else _MOST_UPLOADS):
            try:
                return self._transport.request("GET", target)
            except ServerError as error:
                if error.code != "asset_not_found":
                    raise
            self.upload()
        return self._transport.request("GET", target)
