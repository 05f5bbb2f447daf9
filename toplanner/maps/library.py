"""The maps and timetables in the data folder, each in a folder named by its fingerprint.

That folder also holds all that is prepared from the file, so both go together when room is needed.
"""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import shutil
import tempfile
import time
from collections.abc import Collection, Iterator
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path

from filelock import FileLock

from toplanner import config
from toplanner.errors import InputError, ServiceError
from toplanner.maps.files import DataFile, Kind, check_head, check_size, megabytes

VERSION = 1
#: What was used more recently than this is never removed to make room.
SPARED_SECONDS = 24 * 3600


class MissingFileError(InputError):
    def __init__(self, files: Collection[DataFile]) -> None:
        names = " and ".join(f"{file.name} ({megabytes(file.size)})" for file in files)
        verb, it = ("is", "it") if len(files) == 1 else ("are", "them")
        super().__init__(
            f"This trip uses {names}, which {verb} not here. Add {it} again, or plan with "
            "straight-line times."
        )


@dataclass(frozen=True)
class Entry:
    """A file that lies at `path` is read from there, for as long as it is not `modified`."""

    name: str
    fingerprint: str
    size: int
    kind: Kind
    added: float
    url: str = ""
    path: str = ""
    modified: int = 0
    version: int = VERSION

    @classmethod
    def of(cls, file: DataFile, kind: Kind, url: str = "") -> Entry:
        return cls(file.name, file.fingerprint, file.size, kind, time.time(), url)

    @property
    def file(self) -> DataFile:
        return DataFile(self.name, self.fingerprint, self.size)

    @property
    def is_linked(self) -> bool:
        with contextlib.suppress(OSError):
            status = os.stat(self.path)
            return (status.st_size, status.st_mtime_ns) == (self.size, self.modified)
        return False


@contextlib.contextmanager
def writing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ServiceError(
            f"Maps are kept in the data folder, which cannot be written: {error.strerror}. "
            "TOPLANNER_HOME sets that folder."
        ) from None


class Library:
    def __init__(self) -> None:
        self.root = (config.home() / "maps").absolute()

    def folder_of(self, file: DataFile) -> Path:
        return self.root / file.fingerprint

    def add(self, data: bytes, name: str, kind: Kind) -> DataFile:
        check_size(kind, name, len(data))
        check_head(kind, name, data[:64])
        file = DataFile(name, hashlib.sha256(data).hexdigest(), len(data))
        if not self._content(file, kind).exists():
            self.make_room(len(data))
            with writing(), self.scratch() as scratch:
                (scratch / "upload").write_bytes(data)
                self._keep(scratch / "upload", Entry.of(file, kind))
        return file

    def adopt(self, download: Path, name: str, url: str) -> DataFile:
        """Move a finished download in."""
        file = _identified(download, name, "map")
        self._keep(download, Entry.of(file, "map", url))
        return file

    def link(self, source: str | os.PathLike[str], kind: Kind) -> DataFile:
        """The file stays where it is, and does not count towards the quota."""
        path = Path(source).expanduser().absolute()
        for entry in self.entries():
            if (entry.path, entry.kind) == (str(path), kind) and entry.is_linked:
                return replace(entry.file, name=path.name)
        try:
            modified, file = path.stat().st_mtime_ns, _identified(path, path.name, kind)
        except OSError as error:
            raise InputError(f"Cannot read {os.fspath(source)}: {error.strerror}.") from None
        entry = self._entry(file) or Entry.of(file, kind)
        self._write(replace(entry, path=str(path), modified=modified))
        return file

    def find(self, file: DataFile) -> Path | None:
        """Where its content is. This counts as a use."""
        if path := self._known_path(file):
            with contextlib.suppress(OSError):
                os.utime(self.folder_of(file) / "about.json")
            return path
        for kind, path in provided():
            with contextlib.suppress(OSError, InputError):
                if path.stat().st_size == file.size:
                    self.link(path, kind)
        return self._known_path(file)

    def path_of(self, file: DataFile) -> Path:
        if path := self.find(file):
            return path
        raise MissingFileError([file])

    def entries(self) -> list[Entry]:
        found = map(_read_entry, self.root.glob("*/about.json"))
        return sorted(filter(None, found), key=lambda entry: entry.name)

    def remove(self, file: DataFile) -> None:
        shutil.rmtree(self.folder_of(file), ignore_errors=True)

    def make_room(self, size: int, keep: Collection[DataFile] = ()) -> None:
        """For so many more bytes, by removing what has gone unused for longest."""
        quota, spared = config.map_quota(), set(map(self.folder_of, keep))
        with writing(), FileLock(self._made_root() / "quota.lock"):
            folders = [path for path in self.root.iterdir() if path.is_dir()]
            sizes = {folder: _bytes_in(folder) for folder in folders}
            used_at = {folder: _used_at(folder) for folder in folders}
            old = [f for f in folders if used_at[f] < time.time() - SPARED_SECONDS]
            old = sorted(set(old) - spared, key=used_at.__getitem__)
            needed = size + sum(sizes[folder] for folder in folders if folder not in old)
            if needed > quota:
                raise InputError(
                    f"There is no room: maps and timetables may take {megabytes(quota)} here, and "
                    f"would take {megabytes(needed)} with this one. Each is kept for a day after "
                    "its last use. Try later or with a smaller one, or have TOPLANNER_MAP_QUOTA raised."
                )
            excess = sum(sizes.values()) + size - quota
            for folder in old:
                if excess > 0:
                    shutil.rmtree(folder, ignore_errors=True)
                    excess -= sizes[folder]

    @contextlib.contextmanager
    def scratch(self) -> Iterator[Path]:
        """On the library's disk, and within its quota. One that a crash leaves goes like a map."""
        with writing():
            folder = Path(tempfile.mkdtemp(prefix="scratch-", dir=self._made_root()))
        try:
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)

    def download_folder(self, key: str) -> Path:
        """Return where a download is kept until it is whole. One that is given up goes like a map."""
        with writing():
            return self._made_root() / f"download-{key}"

    def _made_root(self) -> Path:
        self.root.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.root.mkdir(mode=0o700, exist_ok=True)
        return self.root

    def _content(self, file: DataFile, kind: Kind) -> Path:
        return self.folder_of(file) / ("map.osm.pbf" if kind == "map" else "timetable.zip")

    def _entry(self, file: DataFile) -> Entry | None:
        return _read_entry(self.folder_of(file) / "about.json")

    def _known_path(self, file: DataFile) -> Path | None:
        if (entry := self._entry(file)) is None:
            return None
        own = self._content(file, entry.kind)
        return own if own.exists() else Path(entry.path) if entry.is_linked else None

    def _keep(self, path: Path, entry: Entry) -> None:
        self._write(entry)
        with writing():
            path.replace(self._content(entry.file, entry.kind))

    def _write(self, entry: Entry) -> None:
        with writing(), self.scratch() as scratch:
            self.folder_of(entry.file).mkdir(exist_ok=True)
            (scratch / "about").write_text(json.dumps(asdict(entry)), "utf-8")
            (scratch / "about").replace(self.folder_of(entry.file) / "about.json")


def provided() -> list[tuple[Kind, Path]]:
    """The operator's."""
    kinds: dict[str, Kind] = {".pbf": "map", ".zip": "timetable"}
    folder = config.map_folder()
    paths = sorted(folder.glob("*")) if folder else []
    return [
        (kinds[p.suffix.lower()], p) for p in paths if p.suffix.lower() in kinds and p.is_file()
    ]


def _identified(path: Path, name: str, kind: Kind) -> DataFile:
    size = path.stat().st_size
    check_size(kind, name, size)
    with path.open("rb") as content:
        check_head(kind, name, content.read(64))
        content.seek(0)
        return DataFile(name, hashlib.file_digest(content, "sha256").hexdigest(), size)


def _read_entry(path: Path) -> Entry | None:
    with contextlib.suppress(OSError, ValueError, TypeError, LookupError):
        saved = json.loads(path.read_bytes())
        if saved["version"] == VERSION:
            return Entry(**{f.name: saved[f.name] for f in fields(Entry) if f.name in saved})
    return None


def _bytes_in(folder: Path) -> int:
    total = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            with contextlib.suppress(OSError):  # Another process may just have removed it.
                total += os.lstat(os.path.join(parent, name)).st_size
    return total


def _used_at(folder: Path) -> float:
    for path in (folder / "about.json", folder):
        with contextlib.suppress(OSError):
            return path.stat().st_mtime
    return 0.0
