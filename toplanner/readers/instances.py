"""The benchmark instances' own formats."""

from __future__ import annotations

import re
from collections.abc import Sequence

from toplanner.errors import InputError
from toplanner.messages.nights import TOTAL_LIMIT_UNUSED
from toplanner.readers.lines import Lines
from toplanner.readers.numbers import parse_number
from toplanner.readers.table import MAX_COLUMNS, check_size
from toplanner.readers.tsplib import is_tsplib, read_tsplib
from toplanner.trips.model.places import Place, Places, Role
from toplanner.trips.model.settings import Day, Settings
from toplanner.trips.model.trip import Trip

#: The daily limits of OPHS files are rounded, and the published solutions need up to 0.0028 more.
OPHS_ALLOWANCE = 0.003


def read_instance(text: str) -> Trip | None:
    """None if the text is in none of these formats."""
    head = text.lstrip()[:5000]
    if is_tsplib(head.replace("\r", "\n")):
        return read_tsplib(text.replace("\r", "\n"))
    if re.match(r"\s*n[\s;,]+\d+[\s;,]+m[\s;,]", head[:200], re.IGNORECASE):
        return _team_orienteering(_lines(text))
    if re.match(
        r"\s*(\d+[ \t]+){3}\d+\s*\n\s*[\d.]+[ \t]+[\d.]+\s*\n\s*0([ \t]+[-\d.]+){6}", head[:500]
    ):
        return _with_time_windows(_lines(text))
    if re.match(
        r"\s*\d+[ \t]+\d+[ \t]+\d+[ \t]*[\r\n]\s*-?[\d.]+[ \t]*[\r\n]\s*[-\d.]", head[:500]
    ):
        return _with_hotels(_lines(text))
    # An OPHS file whose first lines are damaged is still known by its last, and must not pass for a list.
    if re.search(r"\d\s+-{20,}\s*$", text[-500:]) and re.fullmatch(r"[-\d.\s]+", head[:500]):
        return _with_hotels(_lines(text))
    return None


def _with_time_windows(lines: list[tuple[int, list[str]]]) -> Trip:
    """TOPTW: a visit must begin in its window. Node 0 is the start and end, and closes at Tmax."""
    count = _numbers(lines[0], "k v places t")[2]
    nodes = [_numbers(line, "id x y visit score open close") for line in lines[2:]]
    if len(nodes) != count + 1:
        raise InputError(
            f"The file says that it has {count:g} places, but it lists {len(nodes) - 1}."
        )
    places = [
        Place(str(node), (x, y), score, visit, window=(opens, closes + visit))
        for node, (_, x, y, visit, score, *_, opens, closes) in enumerate(nodes)
    ]
    places[0] = Place("0", places[0].position, 0.0, 0.0, "start")
    return Trip(Places(tuple(places), planar=True), Settings(tmax=nodes[0][-1]))


def _with_hotels(lines: list[tuple[int, list[str]]]) -> Trip:
    """OPHS: the start and the end come first, and are hotels too. Then come the hotels and the places."""
    lines = [line for line in lines if "".join(line[1]).strip("-")]
    if len(lines) < 3:
        raise InputError("The file ends before its limits and its places.")
    count, hotels, days = map(int, _numbers(lines[0], "N H D"))
    (total, *_), limits = _numbers(lines[1], "limit"), _numbers(lines[2], "limits")
    nodes = [_numbers(line, "x y score") for line in lines[3:]]
    if len(limits) != days:
        raise InputError(f"The file says that it has {days} days, but lists {len(limits)} limits.")
    if min(total, *limits) < 0:
        raise InputError("The file has a negative limit.")
    if len(nodes) != count + hotels or count < 2:
        raise InputError(
            f"The file says that it has {count + hotels} nodes, but lists {len(nodes)}."
        )
    places = tuple(
        Place(str(node), (x, y), 0.0, role="hotel")
        if node < hotels + 2
        else Place(str(node), (x, y), score)
        for node, (x, y, score, *_) in enumerate(nodes)
    )
    own = [round(limit + OPHS_ALLOWANCE, 9) for limit in limits]
    warnings = (
        (TOTAL_LIMIT_UNUSED(limit=total),) if sum(limits) > total + days * OPHS_ALLOWANCE else ()
    )
    differing = tuple(Day(tmax=limit) for limit in own) if len(set(own)) > 1 else ()
    settings = Settings(days, max(own), "0", "1", days=differing, road_trip=True)
    return Trip(Places(places, planar=True, warnings=warnings), settings)


def _lines(text: str) -> list[tuple[int, list[str]]]:
    lines = []
    for number, line in Lines(text, ";"):
        lines.append((number, line.replace(";", " ").split(maxsplit=MAX_COLUMNS)))
        check_size(len(lines), len(lines[-1][1]))
    return lines


def _numbers(line: tuple[int, list[str]], meaning: str, skip: int = 0) -> list[float]:
    number, cells = line
    values = [value for value in map(parse_number, cells[skip:]) if value is not None]
    if len(values) < max(len(cells) - skip, len(meaning.split()) - skip):
        raise InputError(f"Line {number} should be '{meaning}', but is '{' '.join(cells)[:60]}'.")
    return values


def _team_orienteering(lines: list[tuple[int, list[str]]]) -> Trip:
    """Chao's and Dang's: n, m and tmax, then `x y score`, from the start to the end."""
    if len(lines) < 5:
        raise InputError("An instance needs the lines n, m and tmax, then at least two nodes.")
    keys = ("n count", "m count", "tmax time")
    n, m, tmax = (_numbers(line, key, 1)[0] for line, key in zip(lines, keys, strict=False))
    nodes = [_numbers(line, "x y score") for line in lines[3:]]
    if len(nodes) != n:
        raise InputError(f"The file says that it has {n:g} nodes, but it lists {len(nodes)}.")
    if not m.is_integer():
        raise InputError(f"The number of tours must be whole, not {m:g}.")
    return from_nodes(nodes, int(m), tmax)


def from_nodes(nodes: Sequence[Sequence[float]], m: int, tmax: float) -> Trip:
    roles: dict[int, Role] = {0: "start", len(nodes) - 1: "end"}
    places = tuple(
        Place(str(node), (x, y), 0.0 if node in roles else score, role=roles.get(node, ""))
        for node, (x, y, score, *_) in enumerate(nodes)
    )
    return Trip(Places(places, planar=True), Settings(tours=m, tmax=tmax))
