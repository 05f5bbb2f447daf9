"""What every format is read into: text cells under a header."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from toplanner.errors import InputError
from toplanner.trips.model import credit

MAX_BYTES = 50 * 2**20
MAX_EXPANDED_BYTES = 200 * 2**20
MAX_ROWS = 200_000
MAX_COLUMNS = 2_000
MAX_CELLS = 20_000_000
#: The most text in a sheet's cells, which can share one text. The largest CSV file holds as much.
MAX_CHARACTERS = MAX_BYTES
#: The name of a layer or a list is cut at this length, as it is copied into each of its rows.
LONGEST_TITLE = 200

#: A row's number in its file, from 1, and its cells.
Row = tuple[int, list[str]]


class Dropped(NamedTuple):
    """A row that did not become a place, and why."""

    row: int
    name: str
    cause: str


class TooLarge(InputError):
    """A table is over one of the limits."""


@dataclass
class Table:
    """Rows may be shorter or longer than the header."""

    header: list[str]
    rows: list[Row]
    has_header: bool = True
    #: Roles that the format itself gives to columns.
    roles: dict[str, str] = field(default_factory=dict)
    #: Columns that the format gives another meaning than their names suggest.
    unsuited: frozenset[str] = frozenset()
    #: The numbers of the rows that are drawn as lines.
    lines: set[int] = field(default_factory=set)
    #: What the file calls itself.
    title: str = ""
    warnings: list[str] = field(default_factory=list)
    encoding: str | None = None
    separator: str | None = None
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    #: Whether the columns are OpenStreetMap's tags.
    has_tags: bool = False
    #: Whether it was made from a typed note, whose columns are then those of `lists.note.COLUMNS`.
    is_note: bool = False
    #: What may be places, but is not among the rows.
    left_out: list[Dropped] = field(default_factory=list)

    def __post_init__(self) -> None:
        seen: Counter[str] = Counter()
        for position, title in enumerate(self.header):
            title = base = " ".join(title.split()) or f"Column {position + 1}"
            while seen[title]:
                seen[base] += 1
                title = f"{base} ({seen[base]})"
            seen[title] += 1
            self.header[position] = title

    @classmethod
    def from_records(cls, records: Iterable[Mapping[str, str]], roles: dict[str, str]) -> Table:
        positions: dict[str, int] = {}
        rows: list[Row] = []
        for number, record in enumerate(records, 1):
            for key in record:
                positions.setdefault(key, len(positions))
            check_size(number, len(positions))
            cells = [""] * len(positions)
            for key, cell in record.items():
                # JSON can hold half of an emoji, which nothing could save.
                cells[positions[key]] = cell.strip().encode(errors="replace").decode()
            rows.append((number, cells))
        return cls(list(positions), rows, roles={r: c for r, c in roles.items() if c in positions})

    def column(self, title: str) -> list[str]:
        at = self.header.index(title)
        return [cells[at] if at < len(cells) else "" for _, cells in self.rows]

    def records(self) -> list[dict[str, str]]:
        blank = dict.fromkeys(self.header, "")
        return [blank | dict(zip(self.header, cells, strict=False)) for _, cells in self.rows]

    @cached_property
    def samples(self) -> dict[str, list[str]]:
        """Up to 200 filled cells of each column, from all over the table."""
        samples = {}
        for title in self.header:
            filled = list(filter(None, self.column(title)))
            samples[title] = filled[:: len(filled) // 200 + 1]
        return samples

    @property
    def from_osm(self) -> bool:
        titles = (t for t in self.header if t.casefold() in ("credit", "source", "attribution"))
        return self.has_tags or any("OpenStreetMap" in c for t in titles for c in self.samples[t])

    @property
    def has_map_sights(self) -> bool:
        """Whether the sights command has written it, with scores that lie far apart.

        Earlier releases wrote the same credit beside flatter scores, but no column of articles.
        """
        return {"credit", "article"} <= set(self.header) and credit.OF_SIGHTS in self.samples[
            "credit"
        ]

    def find(self, title: str) -> str:
        """The column that a user means: by its name in any case, or by its number from 1."""
        folded = {known.casefold(): known for known in self.header}
        if title in self.header:
            return title
        for spaced in (title, title.replace(".", " ")):  # displayName.text
            if found := folded.get(" ".join(spaced.split()).casefold()):
                return found
        if title.isdecimal() and 1 <= int(title) <= len(self.header):
            return self.header[int(title) - 1]
        raise InputError(
            f"There is no column '{title}'. The file has: {', '.join(self.header[:40])}."
        )


def check_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise TooLarge(f"The file has more than {MAX_ROWS:,} rows, the most that can be read.")
    if columns > MAX_COLUMNS:
        raise TooLarge(
            f"The file has more than {MAX_COLUMNS:,} columns, the most that can be read."
        )
    if rows * columns > MAX_CELLS:
        raise TooLarge(f"The file has more than {MAX_CELLS:,} cells, the most that can be read.")


def check_bytes(data: bytes) -> None:
    if len(data) > MAX_BYTES:
        raise InputError(
            f"The file is larger than {MAX_BYTES // 2**20} MB, the most that can be read."
        )
