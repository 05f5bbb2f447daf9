"""One time of day, in a cell or an option."""

from __future__ import annotations

import datetime as dt
import re

from toplanner.hours.clock import HOUR, Time
from toplanner.hours.schedule import DAY
from toplanner.hours.tokens import tokens_of


def time_of_day(cell: str) -> str | None:
    """HH:MM from `9`, `9:30`, `930`, `9.30`, `9:30 pm`, or a spreadsheet's 0.375."""
    text = cell.strip()[:40]
    if re.fullmatch(r"0[.,]\d+", text) and not re.fullmatch("0[.,][03]0", text):
        minutes = round(DAY * float(text.replace(",", ".")))
    elif re.fullmatch(r"\d\d?[.,](?:0|5|25|75)", text):
        minutes = round(HOUR * float(text.replace(",", ".")))
    elif re.fullmatch(r"\d{3,4}", text):
        minutes = Time.of(*divmod(int(text), 100)).minutes
    elif len(tokens := tokens_of(text)) == 1 and tokens[0].kind in "nt":
        value = tokens[0].value
        minutes = value.since_midnight if isinstance(value, Time) else HOUR * value
    else:
        return None
    return f"{minutes // HOUR:02}:{minutes % HOUR:02}" if minutes < DAY + HOUR else None


def clock_time(cell: str) -> dt.time | None:
    found = time_of_day(cell)
    return None if found is None else dt.time.fromisoformat(found.replace("24:", "00:"))
