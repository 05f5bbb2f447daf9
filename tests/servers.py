"""Stand-ins on 127.0.0.1."""

import contextlib
import http.server
import json
import threading
from collections.abc import Iterator
from urllib.parse import parse_qs, urlsplit


@contextlib.contextmanager
def stand_in(answer):
    """`answer(path, query)` gives a status, a body and any headers as pairs; None hangs up.

    A body is bytes, JSON, or an iterator of bytes. Yields the address and the requests seen.
    """
    seen = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            address = urlsplit(self.path)
            seen.append(self)
            if (reply := answer(address.path, parse_qs(address.query))) is None:
                return
            status, body, *headers = reply
            if not isinstance(body, Iterator):
                body = [body if isinstance(body, bytes) else json.dumps(body).encode()]
            with contextlib.suppress(ConnectionError):
                self.send_response(status)
                for header in headers:
                    self.send_header(*header)
                self.end_headers()
                for part in body if self.command == "GET" else ():
                    self.wfile.write(part)

        do_HEAD = do_GET

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", seen
        server.shutdown()


def nominatim(_, query):
    text = query["q"][0]
    if text.isdecimal():
        return int(text), b"no"
    match = {
        "display_name": f"{text}, <b>Rome</b>",
        "lat": "41.9",
        "lon": str(12.47 + len(text) / 1000),
    }
    return 200, [] if "nowhere" in text else [match]
