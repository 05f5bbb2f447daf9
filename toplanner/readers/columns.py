"""Which column holds what: by its name, checked against its values."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from itertools import pairwise

from toplanner.errors import InputError
from toplanner.readers.coordinates import hemisphere_axis, parse_coordinate, parse_position
from toplanner.readers.numbers import is_blank, parse_number, parse_score
from toplanner.readers.table import Table
from toplanner.readers.values import parse_role, parse_visit, parse_yes
from toplanner.readers.vocabulary import affinity
from toplanner.trips import wording

#: In the order in which they choose their columns.
ROLES = (
    *("lat", "lon", "x", "y", "position", "role", "must", "day", "score"),
    *("open", "close", "hours", "visit", "name", "category", "address"),
)
POSITION_ROLES: tuple[str, ...] = ROLES[:5]
POSITION_GROUPS: tuple[tuple[str, ...], ...] = (("lat", "lon"), ("position",), ("x", "y"))


def _is_text(cell: str) -> bool:
    return parse_number(cell) is None and not cell.startswith("http")


_FITS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(("lat", "lon", "x", "y"), lambda cell: parse_coordinate(cell) is not None),
    "position": parse_position,
    "role": parse_role,
    "must": lambda cell: parse_yes(cell) is not None,
    "day": str.isdecimal,
    "score": lambda cell: parse_score(cell) is not None,
    **dict.fromkeys(
        ("open", "close"),
        lambda cell: re.fullmatch(r"\d\d?([:.h]\d\d){0,2} ?[apmAPM.]*|[\d.,]+", cell),
    ),
    "hours": lambda cell: _is_text(cell) and parse_visit(cell) is None,
    "visit": lambda cell: parse_visit(cell) is not None,
    **dict.fromkeys(("name", "category", "address"), _is_text),
}


def assign_roles(table: Table, chosen: Mapping[str, str]) -> tuple[dict[str, str], list[str]]:
    """Each role's column, and warnings about guesses. An empty choice leaves a role unused."""
    if unknown := set(chosen) - set(ROLES):
        raise InputError(f"There is no role '{min(unknown)}'. Choose from {', '.join(ROLES)}.")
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
        if role not in settled and table.has_header:
            _assign_by_name(table, role, roles, warnings)
    if len(lone := [role for role in ("open", "close") if role in roles]) == 1:
        warnings.append(f"'{roles[lone[0]]}' was read as the time at which places {lone[0]}.")
    _keep_one_position(table, roles)
    if not any(role in roles for role in POSITION_ROLES) and not settled & set(POSITION_ROLES):
        _guess_position(table, roles, warnings)
    _guess_rest(table, roles, settled, warnings)
    return roles, warnings


def _share(table: Table, title: str, role: str) -> float:
    cells = [cell for cell in table.samples[title] if not is_blank(cell)]
    return sum(bool(_FITS[role](cell)) for cell in cells) / len(cells) if cells else 0.0


def _assign_by_name(table: Table, role: str, roles: dict[str, str], warnings: list[str]) -> None:
    merits = {}
    for title in table.header:
        merit = affinity(title, role)
        if not merit or title in roles.values():
            continue
        share = _share(table, title, role)
        if role in ("open", "close") and set(table.samples[title]) <= {"0", "1"} and merit < 100:
            continue  # A yes or no.
        own_name = merit == 100 and role not in ("position", "day", "must")
        if own_name and role == "hours" and _share(table, title, "visit") > 0.5:
            continue
        if own_name or share >= 0.5 or (role == "name" and merit > 80 and table.samples[title]):
            filled = (
                min(len(table.samples[title]) / min(len(table.rows), 100), 1) if table.rows else 1
            )
            merits[title] = merit + 100 * own_name + 10 * filled
        elif role in ("score", "visit") and merit > 60 and table.samples[title]:
            example = wording.excerpt(table.samples[title][0])
            warnings.append(
                f"The column '{title}' was not used: '{example}' is not a {role} value."
            )
    if not merits:
        return
    roles[role] = best = max(merits, key=merits.__getitem__)
    rivals = [
        f"'{title}'" for title in merits if title != best and merits[title] > merits[best] - 15
    ]
    if rivals and role in ("score", "visit", "lat", "lon"):
        warnings.append(
            f"The {role} is taken from '{best}'; {wording.listing(rivals)} could be too."
        )


def _keep_one_position(table: Table, roles: dict[str, str]) -> None:
    """Degrees come before x and y, which beside them are projected."""
    groups = [g for g in POSITION_GROUPS if set(g) <= set(roles)]
    usable = [g for g in groups if all(_share(table, roles[role], role) for role in g)]
    keep = (usable or groups or [POSITION_ROLES])[0]
    for role in set(POSITION_ROLES) - set(keep):
        roles.pop(role, None)


def _guess_position(table: Table, roles: dict[str, str], warnings: list[str]) -> None:
    free = [title for title in table.header if title not in roles.values()]
    for title in free:
        if _share(table, title, "position") >= 0.8:
            roles["position"] = title
            return
    numeric = [title for title in free if _share(table, title, "lat") >= 0.7]
    pairs = [pair for pair in pairwise(table.header) if set(pair) <= set(numeric)]
    for first, second in pairs:
        if looks_like_degrees(table.samples[first], table.samples[second]):
            if hemisphere_axis(table.samples[first]) == "lon":
                first, second = second, first
            roles.update(lat=first, lon=second)
            warnings.append(
                f"No column is named as a position. By their values, '{first}' was taken for the "
                f"latitude and '{second}' for the longitude: check that on the map."
            )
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
        free = (t for t in table.header[after + 1 :] if t not in roles.values() and suits(t))
        if role not in roles and role not in settled and (title := next(free, None)):
            roles[role] = title

    def is_names(title: str) -> bool:
        cells = table.samples[title]
        distinct = len(set(cells)) > 0.8 * min(len(table.rows), 100)
        short = sum(map(len, cells)) < 80 * len(cells)
        return distinct and short and _share(table, title, "name") > 0.8

    positions = [table.header.index(roles[role]) for role in POSITION_ROLES if role in roles]
    if table.has_header or not positions:
        take("name", is_names)
        return
    # With no header, the columns are taken to be in the template's order.
    take("role", lambda title: _share(table, title, "role") == 1)
    take("score", lambda title: _share(table, title, "score") > 0.8, max(positions))
    take("visit", lambda title: _share(table, title, "visit") > 0.8, max(positions))
    take("hours", lambda t: bool(re.search(r"\d:\d\d ?- ?\d", " ".join(table.samples[t][:5]))))
    take("name", lambda title: _share(table, title, "name") > 0.5)
    take("category", lambda title: _share(table, title, "category") > 0.8)
    taken = ", ".join(
        f"{title} as {role}" for role, title in sorted(roles.items(), key=lambda r: r[1])
    )
    warnings.append(f"The file has no header, so its columns were guessed: {taken}.")
