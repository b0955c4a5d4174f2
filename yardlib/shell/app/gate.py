"""What stands before every request to the page's server, and the only files that it serves."""

import json
import secrets
from contextlib import suppress
from html import escape
from pathlib import Path
from typing import Any

from tornado import httputil, web

from yardlib.shell.app.runs import REPORT, ZIP
from yardlib.shell.reading.formats.sources import MANIFEST
from yardlib.words import text

_COOKIE = "yardlib"
_PAGE_POLICY = (
    "default-src 'self' data: blob:; script-src 'self' 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'self' 'unsafe-inline'; connect-src 'self' ws://{host}; frame-ancestors 'self'"
)
_REPORT_POLICY = (
    "default-src 'none'; img-src 'self' data:; style-src 'unsafe-inline'; frame-ancestors 'self'"
)


class Refusal(web.RequestHandler):
    def initialize(self, status: int) -> None:
        self.status = status

    def prepare(self) -> None:
        said = text("This address is not open. Use the whole link that yardlib showed as it began.")
        self.set_status(self.status)
        self.finish(f"<!DOCTYPE html><title>yardlib</title><p>{escape(said)}</p>")


class ReportFile(web.StaticFileHandler):
    """A run's zip, or a file that its report lists as its own."""

    def validate_absolute_path(self, root: str, absolute_path: str) -> str | None:
        found = super().validate_absolute_path(root, absolute_path)
        run, _, name = self.path_args[0].partition("/")
        with suppress(OSError, ValueError):
            folder = Path(root).resolve() / run
            listed = json.loads((folder / REPORT / MANIFEST).read_text(encoding="utf-8"))
            file = Path(absolute_path).resolve()
            # The second test also keeps out links, and every way of writing "..".
            if name in [ZIP, *(f"{REPORT}/{own}" for own in listed)] and file == folder / name:
                return found
        raise web.HTTPError(404)

    def set_extra_headers(self, path: str) -> None:
        self.set_header("Content-Security-Policy", _REPORT_POLICY)
        self.set_header("Cache-Control", "no-store")
        if not path.endswith(".html"):
            self.set_header("Content-Disposition", "attachment")


class Gate(web.Application):
    """Lets in only this computer's browser, by the token or by the cookie that it was given for it.

    Voilà's own check leaves its files open, and hands the token to the kernel. `ticket` serves
    once, for the link on the browser's command line, which other users of a computer can read.
    """

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.token, self.ticket, self._cookie = (secrets.token_hex(24) for _ in range(3))
        self.port = 0
        gate = self

        class Headers(web.OutputTransform):
            def __init__(self, request: httputil.HTTPServerRequest) -> None:
                self.request = request

            def transform_first_chunk(self, status: int, headers: Any, chunk: bytes, _: Any) -> Any:
                gate._add_headers(self.request, headers)
                return status, headers, chunk

        self.add_transform(Headers)

    def find_handler(self, request: httputil.HTTPServerRequest, **options: Any) -> Any:
        if self._admits(request):
            return super().find_handler(request, **options)
        return self.get_handler_delegate(request, Refusal, {"status": 403})

    def log_request(self, handler: web.RequestHandler) -> None:
        """Nothing is logged, since an address may hold the token."""

    def _admits(self, request: Any) -> bool:
        is_here = request.host in (f"127.0.0.1:{self.port}", f"localhost:{self.port}")
        origin = f"http://{request.host}"
        if not is_here or request.headers.get("Origin", origin) != origin:
            return False
        given = b"".join(request.arguments.get("token", []))
        request.uri, request.query = request.path, ""
        request.arguments.pop("token", None)
        if secrets.compare_digest(given, self.ticket.encode()):
            self.ticket, given = secrets.token_hex(24), self.token.encode()
        request.has_token = secrets.compare_digest(given, self.token.encode())
        cookie = httputil.parse_cookie(request.headers.get("Cookie", "")).get(_COOKIE, "")
        return request.has_token or secrets.compare_digest(cookie.encode(), self._cookie.encode())

    def _add_headers(self, request: Any, headers: httputil.HTTPHeaders) -> None:
        if headers.get("Content-Security-Policy") != _REPORT_POLICY:
            headers["Content-Security-Policy"] = _PAGE_POLICY.format(host=f"127.0.0.1:{self.port}")
        headers["Referrer-Policy"] = "same-origin"
        headers["X-Content-Type-Options"] = "nosniff"
        if getattr(request, "has_token", False):
            # Browsers send a cookie to every port, so a path that no other program knows guards it.
            path = self.settings["base_url"]
            headers.add(
                "Set-Cookie", f"{_COOKIE}={self._cookie}; Path={path}; HttpOnly; SameSite=Lax"
            )
