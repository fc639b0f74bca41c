"""Keeps other sites' web pages away from the server.

CORS alone stops a page from reading answers. It does not stop a plain POST or a WebSocket,
nor a page that points its own host name at 127.0.0.1 (DNS rebinding).
"""

from dataclasses import dataclass
from ipaddress import ip_address
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


@dataclass(frozen=True)
class SameOriginOnly:
    """ASGI middleware. Where a password guards the server, it may go by any host name."""

    app: ASGIApp
    has_password: bool

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or self._admits(Headers(scope=scope)):
            await self.app(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose()(scope, receive, send)
        else:
            await PlainTextResponse("Other sites may not call pmd.", 403)(scope, receive, send)

    def _admits(self, headers: Headers) -> bool:
        host = headers.get("host", "")
        try:
            same_origin = urlsplit(headers.get("origin", f"//{host}")).netloc == host
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            return False
        return same_origin and (self.has_password or is_loopback(name))
