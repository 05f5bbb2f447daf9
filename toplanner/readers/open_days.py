"""A column of the weekdays on which places are open, beside the columns of their times."""

from __future__ import annotations

import re

from toplanner.hours import read_hours
from toplanner.hours.tokens import tokens_of
from toplanner.readers.numbers import normalise

#: Japanese tables run the days' first characters together.
_JAPANESE = dict(
    zip("月火水木金土日祝", ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su", "PH"), strict=True)
)


def parse_open_days(cell: str) -> str | None:
    """Return the days as they can stand before the times in opening hours, or None."""
    text = normalise(cell)[:200]
    short = re.sub("[~〜]", "-", re.sub(r"曜日?|(?<=祝)日|[\s,、・;/]", "", text))
    if re.fullmatch("(?:[月火水木金土日祝](?:-[月火水木金土日])?)+", short):
        return ",".join(_JAPANESE.get(letter, letter) for letter in short).replace(",-,", "-")
    text = "Mo-Su" if short == "毎日" else text.replace(";", ",")
    if re.search(r"\d", text):
        return None
    schedule = read_hours(f"{text} 10:00-11:00")
    return text if schedule.rules and not schedule.unread and not schedule.is_never_open else None


def on_days(hours: str, days: str | None) -> str:
    """Return the hours on those days only. Hours that name days of their own stay as they are."""
    if not days or any(token.kind in "dh" for token in tokens_of(hours[:200])):
        return hours
    joined = f"{days} {hours or '00:00-24:00'}"
    return hours if read_hours(joined).unread else joined
