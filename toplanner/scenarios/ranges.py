"""Lists and ranges as people type them: `4, 6, 8`, `1-4`, `4h-10h by 2h`."""

from __future__ import annotations

import re
from collections.abc import Callable

from toplanner.errors import InputError
from toplanner.scenarios.grid import MAX_CELLS
from toplanner.wording import minutes_in, parse_duration


def parse_tours(text: str) -> list[int]:
    def whole(part: str) -> float:
        if not part.isdecimal():
            raise InputError(f"'{part}' is not a whole number. Write m as 1,2,3 or 1-4.")
        return float(part)

    return [int(value) for value in _expand(text, whole, lambda _: 1)]


def parse_tmax(text: str, planar: bool) -> list[float]:
    """Read the lengths of a day. A number with no unit is minutes, or on a plane the file's unit."""
    return _expand(
        text, lambda part: parse_duration(part, "Tmax"), lambda span: span / 4 if planar else 60
    )


def parse_hours(text: str) -> list[float]:
    """Read the lengths of a day as minutes, from a field in which a number with no unit is hours."""

    def time(part: str) -> float:
        minutes = minutes_in(part)
        if minutes is None:
            raise InputError(f"'{part}' is not a number of hours. Write it as 6, 6.5 or 6h30.")
        if not re.fullmatch(r"[\d.]+", part):
            return minutes
        if minutes > 24:
            raise InputError(
                f"{part} hours is longer than a day. For minutes write {part}min, or if you do mean "
                f"hours, {part}h."
            )
        return 60 * minutes

    return _expand(text, time, lambda _: 60)


def _expand(
    text: str, read: Callable[[str], float], usual_step: Callable[[float], float]
) -> list[float]:
    values = []
    for item in filter(None, map(str.strip, re.split("[,;]", text))):
        match = re.fullmatch(
            r"(.+?)\s*(?:[-–]|\.\.|\bto\b)\s*(.+?)(?:\s*(?:by|step|/)\s*(.+))?", item
        )
        if not match:
            values.append(read(item))
            continue
        first, last = read(match[1]), read(match[2])
        step = read(match[3]) if match[3] else usual_step(last - first) or 1
        if not (step > 0 and 0 <= (last - first) / step <= MAX_CELLS):
            raise InputError(f"The range '{item}' must go upwards, in at most {MAX_CELLS:,} steps.")
        values += [round(first + k * step, 9) for k in range(int((last - first) / step + 1e-9) + 1)]
    if not values:
        raise InputError("Give at least one value, such as 1,2,3, or a range, such as 4-8.")
    return sorted(set(values))


def parse_distances(text: str) -> list[float | None]:
    """Read limits on distance such as `4, 6.5, none`."""
    try:
        return [
            None if part == "none" else float(part.removesuffix("km")) for part in _limits(text)
        ]
    except ValueError:
        raise InputError(
            f"'{text}' is not a list of distances. Write it like 4, 6.5, none."
        ) from None


def parse_travel_times(text: str) -> list[float | None]:
    """Read limits on travel time such as `45min, 1h30, none`. A bare number is minutes."""
    return [
        None if part == "none" else parse_duration(part, "A travel time") for part in _limits(text)
    ]


def _limits(text: str) -> list[str]:
    return [part for part in map(str.strip, text.lower().replace(";", ",").split(",")) if part]
