"""Stand-ins on 127.0.0.1."""

import contextlib
import http.server
import json
import re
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


def photon(places):
    """Answers as Photon's documentation says. `places` are the `properties`, with `lat` and `lon`.

    A place is found by any word of its `name`, its `name:en` or its street. Like the real server, it
    gives one name only, in the language that is asked for.
    """

    def words(text):
        return {word for word in re.findall(r"\w+", text.casefold()) if len(word) > 2}

    def answer(path, query):
        assert path == "/api"
        west, south, east, north = map(float, query.get("bbox", ["-180,-90,180,90"])[0].split(","))
        features, typed = [], words(query["q"][0])
        for place in places:
            own = {key: v for key, v in place.items() if key not in ("lat", "lon", "name:en")}
            shared = typed & words(
                " ".join(place.get(k, "") for k in ("name", "name:en", "street"))
            )
            if query.get("lang") == ["en"] and "name:en" in place:
                own["name"] = place["name:en"]
            if shared and south <= place["lat"] <= north and west <= place["lon"] <= east:
                point = {"type": "Point", "coordinates": [place["lon"], place["lat"]]}
                features.append(
                    (-len(shared), {"type": "Feature", "geometry": point, "properties": own})
                )
        found = [feature for _, feature in sorted(features, key=lambda pair: pair[0])]
        return 200, {"type": "FeatureCollection", "features": found[: int(query["limit"][0])]}

    return answer
