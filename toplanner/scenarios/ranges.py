"""Lists and ranges as people type them: `4, 6, 8`, `1-4`, `4h-10h by 2h`."""

from __future__ import annotations

import re
from collections.abc import Callable

from toplanner.errors import InputError
from toplanner.scenarios.grid import MAX_CELLS
from toplanner.wording import parse_duration


def parse_tours(text: str) -> list[int]:
    def whole(part: str) -> float:
        if not part.isdecimal():
            raise InputError(f"'{part}' is not a whole number. Write m as 1,2,3 or 1-4.")
        return float(part)

    return [int(value) for value in _expand(text, whole, lambda _: 1)]


def parse_tmax(text: str, planar: bool, bare_unit: float = 1) -> list[float]:
    """A number without a unit counts `bare_unit` times."""

    def time(part: str) -> float:
        return parse_duration(part, "Tmax") * (bare_unit if re.fullmatch(r"[\d.]+", part) else 1)

    return _expand(text, time, lambda span: span / 4 if planar else 60)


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
