"""Which host names reach the dashboard, as a defence against DNS rebinding.

A web page can point a name of its own at 127.0.0.1, and then use a local server as if it were its
own. Streamlit's `server.allowedHosts` refuses such a name, but also a proxy that passes its public
name on, because it ignores the port. The port tells them apart: a browser cannot forge the Host
header, so a page that connects directly always names the port on which the dashboard listens.

This is the only module that uses the private parts of Streamlit's web server.
"""

from __future__ import annotations

import ipaddress
import logging
import os
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.middleware import Middleware
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit.web.server.starlette import starlette_app
from streamlit.web.server.starlette.starlette_websocket import is_host_allowed

from toplanner import config

#: The same as in .streamlit/config.toml, which is all that `streamlit run` goes by.
LOCAL_NAMES = ("localhost", "*.localhost", "127.0.0.1", "::1")
#: A browser sends the first after signing in, and only a proxy adds the others to a WebSocket.
_PROXY_HEADERS = ("authorization", "forwarded", "x-forwarded-for", "x-forwarded-proto", "x-real-ip")


def guard_hosts(address: str, is_local: bool) -> list[str]:
    """Prepare the server that is about to listen on `address`, and return its flags for Streamlit."""
    names = config.host_names()
    if not names and os.environ.get("STREAMLIT_SERVER_ALLOWED_HOSTS"):
        return []  # A flag would override the operator's own list.
    if not (names or is_local):
        return ["--server.allowedHosts=*"]
    own_middleware = starlette_app.create_streamlit_middleware
    guard = Middleware(HostGuard, admits_proxies=not names)
    starlette_app.create_streamlit_middleware = lambda: [guard, *own_middleware()]
    return [f"--server.allowedHosts={name}" for name in (*LOCAL_NAMES, address, *names)]


class HostGuard:
    """Lets a proxy's requests past Streamlit's allowed hosts, and says why others are refused."""

    def __init__(self, app: ASGIApp, admits_proxies: bool) -> None:
        self._app, self._admits_proxies = app, admits_proxies

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        host = None if scope["type"] == "lifespan" else Headers(scope=scope).get("host")
        if host is None or is_host_allowed(host):
            await self._app(scope, receive, send)
        elif self._admits_proxies and _is_forwarded(host, scope):
            if scope["type"] == "websocket":
                _make_local(host, MutableHeaders(scope=scope))
            await self._app(scope, receive, send)
        else:
            refusal = (
                f"toplanner does not answer to {host[:100]!r}. If that is your own name for it, add "
                "the name to TOPLANNER_HOSTS and start toplanner again."
            )
            logging.getLogger("toplanner").warning(refusal)
            if scope["type"] == "websocket":
                await send({"type": "websocket.close", "code": 1008})
            else:
                await PlainTextResponse(refusal, 403)(scope, receive, send)


def _is_forwarded(host: str, scope: Scope) -> bool:
    """Return whether a request for that foreign host came by a way that the operator has set up."""
    try:
        parts = urlsplit(f"//{host}")
        if _is_ip_address(parts.hostname or ""):
            return True  # There is no name that could be pointed elsewhere.
        if (parts.port or 80) == scope["server"][1]:
            return False
    except ValueError:
        return False
    # A bare tunnel changes the port too, so a session needs a further sign of a proxy. The request
    # for the page itself may show none, but it gets only static files.
    headers = Headers(scope=scope)
    has_tls = headers.get("origin", "").startswith("https://")
    return scope["type"] == "http" or has_tls or any(name in headers for name in _PROXY_HEADERS)


def _is_ip_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True


def _make_local(host: str, headers: MutableHeaders) -> None:
    """Rename the host. Another site's origin stays as it is, for Streamlit to refuse."""
    headers["host"] = "localhost"
    if headers.get("origin") in (f"http://{host}", f"https://{host}"):
        headers["origin"] = "http://localhost"
