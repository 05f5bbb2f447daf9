"""Fetches an extract from its provider, or from the operator's mirror, and from nowhere else."""

from __future__ import annotations

import contextlib
import hashlib
import posixpath
import time
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import requests
import urllib3

from toplanner import config
from toplanner.errors import InputError, ServiceError
from toplanner.maps.extracts import Extract
from toplanner.maps.files import MB, DataFile, check_size, megabytes
from toplanner.maps.library import Library, writing
from toplanner.maps.preparing import one_of
from toplanner.stopping import OnWait
from toplanner.version import VERSION

#: A download is used again for so long. Streets and opening hours change.
FRESH_SECONDS = 90 * 24 * 3600
SIZE_SECONDS, SILENCE_SECONDS = 4, 30
MOST_REDIRECTS = 3


def address_of(extract: Extract) -> str:
    mirror = config.map_mirror()
    return mirror + urlsplit(extract.url).path if mirror else extract.url


def cached(extract: Extract) -> DataFile | None:
    library = Library()
    for entry in library.entries():
        is_fresh = entry.added > time.time() - FRESH_SECONDS
        if entry.url == address_of(extract) and is_fresh and library.find(entry.file):
            return entry.file
    return None


def size_of(extract: Extract) -> int | None:
    """As the server says, or else the index. Nothing of the map is fetched."""
    with contextlib.suppress(ServiceError), _answer("HEAD", extract, SIZE_SECONDS) as answer:
        return _length(answer) or extract.size
    return extract.size


def download(extract: Extract, on_wait: OnWait) -> DataFile:
    library, address = Library(), address_of(extract)
    name = posixpath.basename(extract.url).replace("-latest", "")
    lock = f"download-{hashlib.sha256(address.encode()).hexdigest()[:20]}.lock"
    with (
        library.scratch() as scratch,
        one_of([library.root / lock], f"Waiting for another download of {name}", on_wait),
    ):
        if file := cached(extract):
            return file
        on_wait(f"Asking for {name}")
        with _answer("GET", extract, SILENCE_SECONDS) as answer:
            _save(answer, scratch / "download", name, on_wait)
        return library.adopt(scratch / "download", name, address)


@contextlib.contextmanager
def _answer(method: str, extract: Extract, seconds: float) -> Iterator[requests.Response]:
    if not config.downloads_allowed():
        raise InputError("This dashboard's operator has turned downloads off. Upload a map.")
    address = address_of(extract)
    origin, host = urlsplit(address)[:2], urlsplit(address).hostname
    headers = {"User-Agent": f"toplanner/{VERSION}", "Accept-Encoding": "identity"}
    try:
        for _ in range(1 + MOST_REDIRECTS):
            with requests.request(
                method,
                address,
                headers=headers,
                stream=True,
                timeout=seconds,
                allow_redirects=False,
            ) as answer:
                if answer.status_code == 200:
                    yield answer
                    return
                if not answer.is_redirect:
                    raise ServiceError(
                        f"{host} does not give out that map (HTTP {answer.status_code}). Try "
                        "another, or upload one."
                    )
                address = urljoin(address, answer.headers["Location"])
                if urlsplit(address)[:2] != origin:
                    break
    except requests.RequestException:
        raise ServiceError(f"{host} cannot be reached. Try again later, or upload a map.") from None
    raise ServiceError(f"{host} points elsewhere for that map, and that is not followed.")


def _length(answer: requests.Response) -> int:
    stated = answer.headers.get("Content-Length", "")[:18]
    return int(stated) if stated.isdecimal() else 0


def _save(answer: requests.Response, path: Path, name: str, on_wait: OnWait) -> None:
    size, done, room = _length(answer), 0, 0
    check_size("map", name, size)
    with writing(), path.open("wb") as file:
        try:
            while chunk := answer.raw.read1(MB):
                if (done := done + len(chunk)) > room:
                    check_size("map", name, done)
                    more = max(size - room, MB)
                    Library().make_room(more)
                    file.truncate(room := room + more)  # So that other downloads count it.
                file.write(chunk)
                share = f" of {megabytes(size)}, {100 * done // size}%" if size else ""
                on_wait(f"Downloading {name}: {megabytes(done)}{share}")
        except urllib3.exceptions.HTTPError:
            raise ServiceError(
                f"The download of {name} broke off after {megabytes(done)}. Try again."
            ) from None
        file.truncate(done)
