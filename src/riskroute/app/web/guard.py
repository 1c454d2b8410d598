"""Keeps other sites' pages from driving the app, reading from it, or framing it."""

from collections.abc import Callable, Iterable

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"
# Another site's page cannot add a header without asking first, and is never told yes.
MARK = "x-riskroute"

_HEADERS = {
    "cache-control": "no-store",
    "cross-origin-opener-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
    "referrer-policy": "strict-origin",  # OpenStreetMap asks for it
    "x-content-type-options": "nosniff",
    "x-frame-options": "DENY",
}
_PAGE = (
    "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; "
    "connect-src 'self'; font-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; img-src 'self' data: blob:"
)
# All else may hold users' text, and runs nothing even if it is opened as a page.
_DATA = (
    "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'; sandbox allow-downloads"
)


class Guard:
    def __init__(self, app: ASGIApp, port: int, tile_hosts: Callable[[], Iterable[str]]) -> None:
        self._app, self._tile_hosts = app, tile_hosts
        endings = [f":{port}", *[""] * (port == 80)]
        self._hosts = {name + own for name in (LOOPBACK, "localhost") for own in endings}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                policy = " ".join([_PAGE, *self._tile_hosts()]) if scope["path"] == "/" else _DATA
                for name, value in (_HEADERS | {"content-security-policy": policy}).items():
                    headers.setdefault(name, value)
            await send(message)

        app = self._app
        if cause := self._objection(scope):
            app = JSONResponse({"error": {"message": cause}}, 403)
        await app(scope, receive, send_guarded)

    def _objection(self, scope: Scope) -> str | None:
        headers, reads = Headers(scope=scope), scope["method"] in ("GET", "HEAD")
        # Another name may resolve to this machine, which would make its pages our equals.
        if (host := ",".join(headers.getlist("host")).lower()) not in self._hosts:
            return f"the app answers only at {' and '.join(sorted(self._hosts))}"
        is_link = reads and scope["path"] == "/" and headers.get("sec-fetch-dest") == "document"
        is_foreign = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        if (is_foreign and not is_link) or {*headers.getlist("origin")} - {f"http://{host}"}:
            return "the app answers only its own page"
        if not reads and MARK not in headers:
            return "a request that changes something needs the header X-Riskroute"
        return None
