"""Which column holds what: by its name, checked against its values."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from itertools import pairwise

from toplanner import wording
from toplanner.errors import InputError
from toplanner.messages import reading as notes
from toplanner.messages import shortlist
from toplanner.readers.coordinates import hemisphere_axis, parse_coordinate
from toplanner.readers.name_column import holds_addresses, likeliest_names, name_merit
from toplanner.readers.offers import offers
from toplanner.readers.suitability import (
    counts_ratings,
    is_flag,
    is_identifier,
    objection,
    share,
    sorts_all_rows,
)
from toplanner.readers.table import Table
from toplanner.readers.vocabulary import VAGUE, affinity

#: In the order in which they choose their columns.
ROLES = (
    *(
        "lat",
        "lon",
        "x",
        "y",
        "position",
        "role",
        "must",
        "day",
        "booked",
        "cost",
        "reviews",
        "score",
    ),
    *("open_days", "open", "close", "closed", "hours", "visit"),
    *("when", "group"),
    *("name", "category", "address", "note", "article", "link"),
)
#: They change no plan, so they take only what is left over.
ASIDES = ("note", "article", "link")
_NOTE_ROLES = ("name", "note", "link", "address", "role")
POSITION_ROLES: tuple[str, ...] = ROLES[:5]
POSITION_GROUPS: tuple[tuple[str, ...], ...] = (("lat", "lon"), ("position",), ("x", "y"))


def assign_roles(table: Table, chosen: Mapping[str, str]) -> tuple[dict[str, str], list[str]]:
    """Each role's column, and warnings about guesses. An empty choice leaves a role unused."""
    if unknown := set(chosen) - set(ROLES):
        raise InputError(f"There is no role '{min(unknown)}'. Choose from {', '.join(ROLES)}.")
    if table.is_note:
        return {role: role for role in _NOTE_ROLES if table.samples[role]}, []
    roles = {role: table.find(title) for role, title in chosen.items() if title}
    settled = set(chosen)
    for group in POSITION_GROUPS:
        if any(role in roles for role in group):
            settled |= set(POSITION_ROLES) - set(group)
    for role, title in table.roles.items():
        if role not in settled:
            roles[role] = title
            settled |= set(POSITION_ROLES) if role in POSITION_ROLES else {role}
            settled -= set(table.roles) - set(roles) - set(chosen)
    warnings: list[str] = []
    for role in ROLES:
        if role not in {*settled, *ASIDES} and table.has_header:
            _assign_by_name(table, role, roles, warnings)
    if len(lone := [role for role in ("open", "close") if role in roles]) == 1:
        warnings.append(notes.ONE_END_OF_HOURS(column=roles[lone[0]], role=lone[0]))
    _keep_one_position(table, roles)
    if not any(role in roles for role in POSITION_ROLES) and not settled & set(POSITION_ROLES):
        _guess_position(table, roles, warnings)
    _guess_rest(table, roles, settled, warnings)
    if "reviews" in roles and "score" not in {*roles, *settled}:
        roles["score"] = roles["reviews"]
        warnings.append(notes.REVIEWS_AS_SCORE(column=roles["score"]))
    # Hours and prices are offered even if their column serves as the note meanwhile.
    warnings += offers(table, roles, settled | {"note"})
    for role in ASIDES:
        if role not in settled and (aside := _aside(table, role, roles)):
            roles[role] = aside
    warnings += offers(table, roles, settled | {"hours", "cost"})
    return roles, warnings


def _aside(table: Table, role: str, roles: dict[str, str]) -> str | None:
    """A link that gave the position is the place's link too."""
    taken = {title for other, title in roles.items() if (role, other) != ("link", "position")}
    merits = {
        title: merit
        for title in table.header
        if title not in taken
        and (merit := affinity(title, role))
        and table.samples[title]
        and ((merit == 100 and title not in roles.values()) or share(table, title, role) >= 0.5)
    }
    return max(merits, key=merits.__getitem__, default=None)


def _assign_by_name(table: Table, role: str, roles: dict[str, str], warnings: list[str]) -> None:
    planar = "x" in roles and "lat" not in roles
    free = (t for t in table.header if t not in roles.values() and t not in table.unsuited)
    merits = {t: merit for t in free if (merit := _merit(table, t, role, planar, warnings))}
    if role == "name":
        weighed = {t: m if m > 150 else name_merit(table, t, roles, m) for t, m in merits.items()}
        merits = {title: merit for title, merit in weighed.items() if merit}
    if not merits:
        return
    best = max(merits, key=merits.__getitem__)
    if merits[best] == VAGUE:
        warnings.append(notes.VAGUE_COLUMNS(role=role, columns=shortlist(merits, 4)))
        return
    roles[role], margin = best, 95 if role in ("score", "visit") else 15
    rivals = [t for t in merits if t != best and merits[t] > merits[best] - margin]
    if rivals and role in (
        "score",
        "visit",
        "lat",
        "lon",
        "hours",
        "open",
        "close",
        "reviews",
        "cost",
    ):
        warnings.append(notes.RIVAL_COLUMNS(role=role, column=best, rivals=shortlist(rivals)))


def _merit(table: Table, title: str, role: str, planar: bool, warnings: list[str]) -> float:
    """How well a column's name and values suit a role. Its own name needs no values to agree."""
    merit = affinity(title, role)
    if not merit and role == "reviews" and counts_ratings(table, title):
        merit = 50
    if not merit:
        return 0
    cells = table.samples[title]
    own_name = merit == 100 and role not in ("position", "day", "must", "reviews", "closed", "when")
    if role == "group" and sorts_all_rows(table, title):
        return 0  # It is a category under another name.
    if role in ("open", "close") and set(cells) <= {"0", "1"} and not own_name:
        return 0  # A yes or no.
    if role == "hours" and share(table, title, "visit") > 0.5:
        return 0
    if role == "name" and cells and all(map(is_identifier, cells)):
        return 1  # Better than none.
    if not (
        own_name or share(table, title, role) >= 0.5 or (role == "name" and merit > 80 and cells)
    ):
        is_missed = role in ("score", "visit", "when") or (
            role == "cost" and not is_flag(table, title) and share(table, title, "link") < 0.5
        )
        if is_missed and merit > 60 and cells:
            example = wording.excerpt(cells[0])
            warnings.append(notes.COLUMN_NOT_USED(column=title, example=example, role=role))
        return 0
    if not own_name and (cause := objection(table, title, role, planar)):
        if merit > VAGUE:
            warnings.append(notes.COLUMN_NOT_TAKEN(column=title, role=role, cause=cause))
        return 0
    filled = min(len(cells) / min(len(table.rows), 100), 1) if table.rows else 1
    return merit if merit == VAGUE else merit + 100 * own_name + 10 * filled


def _keep_one_position(table: Table, roles: dict[str, str]) -> None:
    """Degrees come before x and y, which beside them are projected."""
    groups = [g for g in POSITION_GROUPS if set(g) <= set(roles)]
    usable = [g for g in groups if all(share(table, roles[role], role) for role in g)]
    keep = (usable or groups or [POSITION_ROLES])[0]
    for role in set(POSITION_ROLES) - set(keep):
        roles.pop(role, None)


def _guess_position(table: Table, roles: dict[str, str], warnings: list[str]) -> None:
    free = [title for title in table.header if title not in roles.values()]
    for title in free:
        if share(table, title, "position") >= 0.8:
            roles["position"] = title
            return
    numeric = [title for title in free if share(table, title, "lat") >= 0.7]
    pairs = [pair for pair in pairwise(table.header) if set(pair) <= set(numeric)]
    for first, second in pairs:
        if looks_like_degrees(table.samples[first], table.samples[second]):
            if hemisphere_axis(table.samples[first]) == "lon":
                first, second = second, first
            roles.update(lat=first, lon=second)
            warnings.append(notes.POSITION_GUESSED(lat=first, lon=second))
            return
    if len(pairs) > 1 and _counts_rows(table.samples[pairs[0][0]]):
        del pairs[0]
    if pairs and not table.has_header:
        roles.update(x=pairs[0][0], y=pairs[0][1])


def looks_like_degrees(first: list[str], second: list[str]) -> bool:
    """Whether two columns are precise angles within one region of the globe."""
    sizes = []
    for cells in (first, second):
        values = sorted(value for value in map(parse_coordinate, cells) if value is not None)
        precise = sum(bool(re.search(r"[.,]\d{3}|°", cell)) for cell in cells)
        if not values or precise < len(values) / 2:
            return False
        low, high = values[len(values) // 10], values[-1 - len(values) // 10]
        sizes.append(max(abs(low), abs(high)))
        if high - low > max(sizes[-1] / 2, 0.5):
            return False
    return min(sizes) <= 90 and max(sizes) <= 180


def _counts_rows(cells: list[str]) -> bool:
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 10]
    return len(numbers) == len(cells) > 2 and numbers == sorted(set(numbers)) and numbers[0] <= 1


def _guess_rest(
    table: Table, roles: dict[str, str], settled: set[str], warnings: list[str]
) -> None:
    def take(role: str, suits: Callable[[str], bool], after: int = -1) -> None:
        free = (
            t
            for t in table.header[after + 1 :]
            if t not in {*roles.values(), *table.unsuited} and suits(t)
        )
        if role not in roles and role not in settled and (title := next(free, None)):
            roles[role] = title

    positions = [table.header.index(roles[role]) for role in POSITION_ROLES if role in roles]
    if not table.has_header and not positions:
        take("address", lambda title: holds_addresses(table, title))
    if table.has_header or not positions:
        free = [t for t in table.header if t not in {*roles.values(), *table.unsuited}]
        if "name" not in {*roles, *settled}:
            # With no positions, names are all that there is to go by, so some may repeat.
            name = likeliest_names(table, free, roles, 0.8 if positions else 0.5)
            take("name", lambda title: title == name)
        return
    # With no header, the columns are taken to be in the template's order.
    take("role", lambda title: share(table, title, "role") == 1)
    take("score", lambda title: share(table, title, "score") > 0.8, max(positions))
    take("visit", lambda title: share(table, title, "visit") > 0.8, max(positions))
    take("hours", lambda t: bool(re.search(r"\d:\d\d ?- ?\d", " ".join(table.samples[t][:5]))))
    take("name", lambda title: share(table, title, "name") > 0.5)
    take("category", lambda title: share(table, title, "category") > 0.8)
    taken = sorted(roles, key=roles.__getitem__)
    warnings.append(notes.NO_HEADER(columns=[roles[role] for role in taken], roles=taken))
