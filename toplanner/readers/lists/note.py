"""Reads a note as people type one, with headings, bullets, check boxes and remarks, into a table."""

from __future__ import annotations

import itertools
import re
from typing import NamedTuple

from toplanner import wording
from toplanner.maps.search.terms import terms_of
from toplanner.messages import reading as notes
from toplanner.messages import shortlist
from toplanner.readers.header import heads_a_list
from toplanner.readers.lines import Lines
from toplanner.readers.links import links_in
from toplanner.readers.lists.calendar_words import DAY_LABEL, has_date
from toplanner.readers.lists.items import Item, is_remark, items_in, joined_remarks, plain_text
from toplanner.readers.lists.remarks import HIGH, HOTEL, LOW, MUST
from toplanner.readers.table import Dropped, Table
from toplanner.trips.model.list_lines import MOST_LINES

#: The columns of a note's table. `others` has its parts between line breaks.
COLUMNS = ("name", "note", "link", "address", "role", "heading", "day", "marks", "others")
LONGEST_LINE = 1_000
_BULLET = re.compile(
    r"(?![-+]\d+(?:[.,]\d|[,;\t°]))"  # That is the sign of a coordinate.
    r"(?:>\s*)*(?:(?:[-*+•·‣◦▪▫●○■□–—→➡✓✔☐☑☒✅⬜🔲📍]\ufe0f?(?![-*])|\(?\d{1,3}[.)](?!\d)|\(?[a-z]\)|"
    r"\[[ xX✓]?\]|\d\ufe0f?\u20e3)\s*)+"
)
_TIME_OF_DAY = (
    r"(?:early |late )?(?:morning|midday|noon|afternoon|evening|night|am|pm|breakfast|lunch|dinner)"
)
#: One word or phrase of a heading that says what sort of places follow.
_TOPIC_PART = re.compile(
    rf"(?i)(?:{MUST}|{HIGH}|{LOW}|{HOTEL}|{_TIME_OF_DAY}\b|\b(?:things|places|stuff|where|what|to|do|see|go|"
    r"visit|eat|drink|and|or|other|more|misc|list|ideas?|sights|sightseeing|attractions|activities|"
    r"museums|churches|parks|views|viewpoints|walks|beaches|markets|galleries|culture|nature|outdoors?|"
    r"indoors?|food|eats|eating|drinks|restaurants|caf[eé]s|coffee|bars|pubs|nightlife|shopping|shops|hotels|"
    r"day trips?|for the kids|with kids|notes|tips|essen|trinken|sehenswürdigkeiten|museen|à voir|"
    r"à faire|musées|qué ver|comida|museos)\b|[\s&/,+?!-]+)"
)
_TITLE_WORDS = re.compile(
    r"(?i)\b(?:trip|itinerary|weekend|holidays?|vacation|days|list|plans?|ideas|"
    r"to do|to see|reise|voyage|viaje)\b"
)
_LABEL = re.compile(r"(.{1,60}?)(?::(?!\d|//)|\s[-–—]+\s)\s*(.*)")


class _Line(NamedTuple):
    number: int
    #: The text without its bullet.
    text: str
    has_bullet: bool
    indent: int


def _lines(text: str) -> list[_Line]:
    found = []
    for number, line in itertools.islice(Lines(text), MOST_LINES + 1):
        stripped = line[:LONGEST_LINE].strip()
        bullet = _BULLET.match(stripped)
        if (
            re.search(r"\w", rest := stripped[bullet.end() if bullet else 0 :])
            and rest[:3] != "```"
        ):
            indent = len(line.expandtabs(4)) - len(line.expandtabs(4).lstrip())
            found.append(_Line(number, rest, bool(bullet), indent))
    return found


def has_bullets(text: str) -> bool:
    """Return whether several of the first lines begin with a bullet, a number or a check box."""
    lines = _lines(text[:20_000])
    return 4 * sum(line.has_bullet for line in lines) >= max(len(lines), 5)


def read_note(text: str) -> Table | None:
    """Return a table with a row for each place in the note, or None if it is too long for a note."""
    lines = _lines(text)
    return _Note(lines).table() if 0 < len(lines) <= MOST_LINES else None


class _Note:
    def __init__(self, lines: list[_Line]) -> None:
        self._lines = lines
        self._has_bullets = any(line.has_bullet for line in lines)
        self._is_in_capitals = 2 * sum(line.text.isupper() for line in lines) > len(lines)
        self._title = self._heading = self._day = ""
        self._headings: list[str] = []
        self._rows: list[tuple[int, dict[str, str]]] = []
        self._remarks: list[Dropped] = []
        #: The last line that named a place, while further lines may be remarks on it.
        self._parent: _Line | None = None

    def table(self) -> Table:
        for at, line in enumerate(self._lines):
            self._read(line, at)
        rows = [(number, [cells.get(c, "") for c in COLUMNS]) for number, cells in self._rows]
        table = Table(list(COLUMNS), rows, title=self._title, is_note=True, left_out=self._remarks)
        if self._headings:
            headings = shortlist(dict.fromkeys(map(wording.excerpt, self._headings)), 20)
            table.warnings.append(notes.HEADINGS(headings=headings))
        return table

    def _read(self, line: _Line, at: int) -> None:
        text = plain_text(line.text.lstrip("# ")).strip("=-– ")
        after = self._lines[at + 1] if at + 1 < len(self._lines) else None
        leads_a_list = self._leads_a_list(at)
        label = _LABEL.fullmatch(text)
        is_labelled = bool(label and label[2] and is_label(label[1]))
        if at == 0 and heads_a_list(text):
            self._headings.append(text)
        elif at == 0 and after and not is_labelled and self._is_title(line, text, after):
            self._title = text.rstrip(":")
            self._headings.append(self._title)
        elif label and is_labelled:
            # `Day 1: Old town` heads the bullets below it, and `Day 1: Dom, Zoo` lists its own.
            is_day = bool(DAY_LABEL.match(label[1]))
            if is_day and leads_a_list:
                self._open_section(label[1], text)
            elif is_day and not line.has_bullet:
                self._open_section(label[1], label[1])
                self._add(line, self._after_label(line), splits=True)
            else:
                self._add(line, self._after_label(line), label[1], splits=True)
        elif self._is_heading(line, at, text, leads_a_list):
            self._open_section(text.rstrip(": "), text.rstrip(": "))
        elif not self._attach(line, text):
            self._add(line, line.text)

    def _bullets_below(self, at: int) -> list[_Line]:
        """Return the first bullets that belong to a line."""
        line = self._lines[at]
        below = itertools.takewhile(
            lambda other: other.has_bullet and (not line.has_bullet or other.indent > line.indent),
            self._lines[at + 1 : at + 20],
        )
        return list(below)

    def _leads_a_list(self, at: int) -> bool:
        """Return whether places are listed below a line. Above mere remarks, it is a place itself."""
        return not all(_names_nothing(line.text) for line in self._bullets_below(at))

    @staticmethod
    def _after_label(line: _Line) -> str:
        label = _LABEL.fullmatch(line.text.replace("**", ""))
        return label[2] if label else line.text

    def _is_title(self, line: _Line, text: str, after: _Line) -> bool:
        if (
            line.has_bullet
            or links_in(line.text)
            or DAY_LABEL.match(text)
            or is_label(text.rstrip(":"))
        ):
            return False
        is_apart = after.number > line.number + 1 and any(
            second.number == first.number + 1 for first, second in itertools.pairwise(self._lines)
        )
        is_styled = line.text.startswith("#") or text.endswith(":")
        # Above further plain lines, it is the first of them.
        is_like_next = not (after.has_bullet or is_label(after.text) or after.text[-1] in ":*")
        is_like_next &= after.text[0] != "#" and not self._leads_a_list(1)
        if not after.has_bullet or self._leads_a_list(0):
            is_styled |= is_apart or (self._has_bullets and not is_like_next)
        return bool(_TITLE_WORDS.search(text) or has_date(text) or is_styled)

    def _is_heading(self, line: _Line, at: int, text: str, leads_a_list: bool) -> bool:
        if links_in(line.text):
            return False
        if is_label(text.rstrip(": ")):
            return (
                not line.has_bullet
                or leads_a_list
                or text.endswith(":")
                or bool(DAY_LABEL.match(text))
            )
        if line.has_bullet:
            return False
        follows_a_gap = at == 0 or self._lines[at - 1].number < line.number - 1
        is_shouted = text.isupper() and not self._is_in_capitals and follows_a_gap and " " in text
        return line.text.startswith("#") or text.endswith(":") or leads_a_list or is_shouted

    def _open_section(self, label: str, heading: str) -> None:
        self._headings.append(heading)
        self._heading, self._parent = heading, None
        if day := DAY_LABEL.match(label):
            self._day = day[0]
        elif not re.fullmatch(_TIME_OF_DAY, label, re.IGNORECASE):
            self._day = ""

    def _attach(self, line: _Line, text: str) -> bool:
        """Add a line that is only a remark or a link to the place above it. Return whether it was."""
        parent = self._parent
        if parent is None:
            return False
        is_below = line.indent > parent.indent or (parent.has_bullet and not line.has_bullet)
        is_below |= line.has_bullet and not parent.has_bullet and _names_nothing(line.text)
        cells, item = self._rows[-1][1], items_in(line.text)[0]
        is_prose = text.islower() and len(text.split()) > 2 and not cells["name"].islower()
        # `Weir, 2h` has a remark, and is none.
        is_named = item.name[:1].isupper() or (item.name.islower() and cells["name"].islower())
        is_aside = is_remark(text) and (is_remark(item.name) or not is_named)
        is_only_link = item.link == line.text and not cells["link"] and cells["name"]
        if is_only_link and line.number == parent.number + 1 and not line.has_bullet:
            cells["link"] = item.link
        elif is_below and line.number <= parent.number + 4 and (is_aside or is_prose):
            cells["note"] = joined_remarks(cells["note"], text)
        else:
            return False
        return True

    def _add(self, line: _Line, text: str, label: str = "", splits: bool = False) -> None:
        day = DAY_LABEL.match(label)
        for item in items_in(text, splits):
            if not (item.link or re.search(r"[^\W\d]", item.name)):
                self._remarks.append(Dropped(line.number, plain_text(text), notes.NAMES_NO_PLACE()))
                continue
            cells = _cells(item) | {
                "heading": self._heading if day else label or self._heading,
                "day": day[0] if day else self._day,
                "role": "skip" if "~~" in text else "",
            }
            self._rows.append((line.number, cells))
            self._parent = line


def is_label(text: str) -> bool:
    """Return whether the text is a day, or a heading such as `Must do` that can be no place's name."""
    day = DAY_LABEL.match(text)
    rest = text[day.end() :].strip(" ,()") if day else text
    return bool(text) and len(text) <= 60 and (not rest or _is_topic(rest))


def _names_nothing(text: str) -> bool:
    """Return whether a line is surely a remark, as `book ahead` is and `Great market hall` is not."""
    first, *more = items_in(text)
    rest = " ".join(first.name.split()[1:])
    has_name = rest != rest.lower() or any(t.is_kind and t.text != "tour" for t in terms_of(rest))
    return bool(first.name) and is_remark(first.name) and not (more or has_name)


def _is_topic(text: str) -> bool:
    at = 0
    while match := _TOPIC_PART.match(text, at):
        if (at := match.end()) == len(text):
            return bool(re.search(r"\w", text))
    return False


def _cells(item: Item) -> dict[str, str]:
    return {
        "name": item.name,
        "note": item.remark,
        "link": item.link,
        "address": item.address,
        "marks": item.marks,
        "others": "\n".join(item.others),
    }
