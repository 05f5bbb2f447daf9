"""Fetches an extract from its provider, or from the operator's mirror, and from nowhere else."""

from __future__ import annotations

import contextlib
import posixpath
import shutil
import time
from collections.abc import Iterator, Mapping
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import requests
import urllib3

from toplanner import config
from toplanner.errors import InputError, ServiceError
from toplanner.maps.extracts import Extract
from toplanner.maps.files import MB, DataFile, check_size, megabytes
from toplanner.maps.library import Library, writing
from toplanner.maps.preparing import one_of, short_name
from toplanner.stopping import OnWait, StoppedError
from toplanner.version import VERSION

#: A download is used again for so long. Streets and opening hours change.
FRESH_SECONDS = 90 * 24 * 3600
SIZE_SECONDS, SILENCE_SECONDS = 4, 30
MOST_REDIRECTS = 3
#: The pauses before further tries.
RETRY_SECONDS = (1.0, 3.0, 8.0)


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


class _Interrupted(ServiceError):
    """A failure that another try may get past."""


def download(extract: Extract, on_wait: OnWait) -> DataFile:
    """Fetch the extract. What has arrived is kept if that fails, and the next try goes on from there."""
    library, address = Library(), address_of(extract)
    name = posixpath.basename(extract.url).replace("-latest", "")
    folder = library.download_folder(short_name(address))
    with one_of([folder.with_suffix(".lock")], f"Waiting for another download of {name}", on_wait):
        if file := cached(extract):
            return file
        try:
            _fetch_patiently(extract, folder, name, on_wait)
            file = library.adopt(folder / "part", name, address)
        except (_Interrupted, StoppedError):
            if not (folder / "validator").exists():  # Without it, no server would go on.
                shutil.rmtree(folder, ignore_errors=True)
            raise
        except Exception:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        shutil.rmtree(folder, ignore_errors=True)
        return file


def _fetch_patiently(extract: Extract, folder: Path, name: str, on_wait: OnWait) -> None:
    """Try again after each interruption, until some tries in a row have brought nothing further."""
    pauses, most = list(RETRY_SECONDS), _size(folder / "part")
    while True:
        on_wait(f"Asking for {name}")
        try:
            return _fetch(extract, folder, name, on_wait)
        except _Interrupted:
            if (size := _size(folder / "part")) > most:
                pauses, most = list(RETRY_SECONDS), size
            if not pauses:
                raise
        until = time.monotonic() + pauses.pop(0)
        while time.monotonic() < until:
            on_wait(f"The download of {name} was interrupted. Trying again")
            time.sleep(0.05)


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0


def _fetch(extract: Extract, folder: Path, name: str, on_wait: OnWait) -> None:
    part, validator, headers = folder / "part", folder / "validator", {}
    with writing():
        folder.mkdir(exist_ok=True)
        # With If-Range, a server whose file has changed since sends the whole new one. The last byte
        # is asked for again, so that the range is never empty.
        if (done := _size(part) - 1) > 0 and _size(validator):
            headers = {"Range": f"bytes={done}-", "If-Range": validator.read_text("latin-1")}
    with _answer("GET", extract, SILENCE_SECONDS, headers) as answer, writing():
        if answer.status_code == 200:
            done, tag = 0, answer.headers.get("ETag", "W/")
            mark = answer.headers.get("Last-Modified") if tag.startswith("W/") else tag
            part.unlink(missing_ok=True)
            validator.unlink(missing_ok=True)
            if mark:
                validator.write_text(mark, "latin-1")
        elif not answer.headers.get("Content-Range", "").startswith(f"bytes {done}-"):
            validator.unlink(missing_ok=True)
            raise _Interrupted(
                f"The server sent another part of {name} than was asked for. Try again."
            )
        _save(answer, folder, done, name, on_wait)


@contextlib.contextmanager
def _answer(
    method: str, extract: Extract, seconds: float, more: Mapping[str, str] | None = None
) -> Iterator[requests.Response]:
    if not config.downloads_allowed():
        raise InputError("This dashboard's operator has turned downloads off. Upload a map.")
    address = address_of(extract)
    origin, host = urlsplit(address)[:2], urlsplit(address).hostname
    headers = {"User-Agent": f"toplanner/{VERSION}", "Accept-Encoding": "identity", **(more or {})}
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
                if answer.status_code == 200 or (more and answer.status_code == 206):
                    yield answer
                    return
                if not answer.is_redirect:
                    is_passing = answer.status_code >= 500 or answer.status_code == 429
                    raise (_Interrupted if is_passing else ServiceError)(
                        f"{host} does not give out that map (HTTP {answer.status_code}). Try "
                        "another, or upload one."
                    )
                address = urljoin(address, answer.headers["Location"])
                if urlsplit(address)[:2] != origin:
                    break
    except requests.RequestException:
        raise _Interrupted(f"{host} cannot be reached. Try again later, or upload a map.") from None
    raise ServiceError(f"{host} points elsewhere for that map, and that is not followed.")


def _length(answer: requests.Response) -> int:
    stated = answer.headers.get("Content-Length", "")[:18]
    return int(stated) if stated.isdecimal() else 0


def _save(answer: requests.Response, folder: Path, done: int, name: str, on_wait: OnWait) -> None:
    """Write the answer's body after the first `done` bytes of the folder's part."""
    size, room = _length(answer) and done + _length(answer), done
    check_size("map", name, size)
    with (folder / "part").open("ab") as file, (folder / "reserved").open("wb") as reserved:
        file.truncate(done)
        try:
            while chunk := answer.raw.read1(MB):
                if (done := done + len(chunk)) > room:
                    check_size("map", name, done)
                    more = max(size - room, MB)
                    Library().make_room(more)
                    room += more
                file.write(chunk)
                reserved.truncate(
                    max(room - done, 0)
                )  # So that other downloads count what is to come.
                share = f" of {megabytes(size)}, {100 * done // size}%" if size else ""
                on_wait(f"Downloading {name}: {megabytes(done)}{share}")
        except urllib3.exceptions.HTTPError:
            text = f"The download of {name} broke off after {megabytes(done)}. Try again."
            raise _Interrupted(text) from None
        finally:
            reserved.truncate(0)
