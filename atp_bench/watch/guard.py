"""Keeps other web sites, and the machine's other users, from the page."""

import re
from secrets import compare_digest
from typing import Final

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_LOOPBACK: Final = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d+)?")
"""With any port, so that the page can be reached through a tunnel."""
_HEADERS: Final = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """Every request passes it, and every response."""

    def __init__(self, app: ASGIApp, token: str) -> None:
        self._app = app
        self._prefix = f"/{token}".encode()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope)
        answerer = self._app if refusal is None else PlainTextResponse(f"{refusal}\n", 403)
        await answerer(scope, receive, send_guarded)

    def _refusal(self, scope: Scope) -> str | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        # A site can point a name of its own at 127.0.0.1, and is then its own origin there.
        if not _LOOPBACK.fullmatch(host):
            return "This page is served only as 127.0.0.1 or localhost."
        if headers.get("origin") not in (None, f"http://{host}"):
            return "Another site may not use this page."
        if not compare_digest(scope["raw_path"][: len(self._prefix)], self._prefix):
            return "Open the whole address that `atp run --watch` printed. Each run has its own."
        return None
