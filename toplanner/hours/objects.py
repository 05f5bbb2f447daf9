"""Opening hours that come as JSON, written out as the text that all others come as."""

from __future__ import annotations

import ast
import json
import re
import warnings
from collections.abc import Sequence
from typing import Any

#: From Sunday, as Google counts.
_WEEKDAYS = ("Su", "Mo", "Tu", "We", "Th", "Fr", "Sa")
_LINES = ("weekdaydescriptions", "weekdaytext")
_DAY_KEYS = ("day", "days", "dayofweek", "weekday", "openday")
_OPEN_KEYS = ("open", "opens", "opentime", "opening", "from", "start", "begin")
_CLOSE_KEYS = ("close", "closes", "closetime", "closing", "to", "end", "until")
#: Each key's value that means closed.
_STATES = {"closed": True, "isclosed": True, "isopen": False}
#: They only wrap the hours.
_WRAPPERS = ("hours", "times", "time", "openinghours", "regularopeninghours", "text")
#: They say nothing of the week.
_IDLE_KEYS = ("type", "opennow", "isovernight", "nextopentime", "nextclosetime", "closeday")


def as_text(cell: str) -> str:
    """The cell itself, unless it holds JSON or the same in Python's spelling, or is in quotes."""
    text = cell.strip()
    if re.fullmatch(r'"[^"]*"', text):
        return text[1:-1]
    if not re.match(r"""\{|\[\s*[\[{"']""", text):
        return cell
    for parse in (json.loads, ast.literal_eval):
        try:
            with warnings.catch_warnings(action="ignore"):
                return text_of(parse(text))
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            continue
    return cell


def text_of(value: Any) -> str:
    """Keys that are not known stay in the text, to be reported as unread."""
    if isinstance(value, dict):
        return _object_text(value)
    if not isinstance(value, list | tuple):
        return "" if value is None else str(value)
    if periods := _periods_text(value):
        return periods
    if len(value) == 2 and all(re.fullmatch(r"[\d:.]+ ?([ap]m)?", str(v), re.I) for v in value):
        return f"{value[0]}-{value[1]}"
    parts = list(filter(None, map(text_of, value)))
    return (", " if all(re.match(r"\d", part) for part in parts) else "; ").join(parts)


def _object_text(value: dict[Any, Any]) -> str:
    fields = {_bare(key): inner for key, inner in value.items() if _bare(key) not in _IDLE_KEYS}
    if {*_LINES, "periods"} & set(fields):
        lines, periods = (
            text_of([fields.get(key) for key in _LINES]),
            text_of(fields.get("periods")),
        )
        # The lines are in the language of whoever asked Google, and the periods in none.
        in_english = re.match("(mon|tues|wednes|thurs|fri|satur|sun)day", lines, re.IGNORECASE)
        return lines if in_english or not periods else periods
    if (
        fields
        and set(fields) <= {"hour", "hours", "minute", "minutes"}
        and (time := _minutes(fields))
    ):
        return _time_text(time)
    is_schema_org = fields.get("opens") == fields.get("closes") == "00:00"  # Its way to say closed.
    day, opens, closes = (
        next((fields.pop(key) for key in keys if key in fields), None)
        for keys in (_DAY_KEYS, _OPEN_KEYS, _CLOSE_KEYS)
    )
    states = {key: fields.pop(key) for key in _STATES if isinstance(fields.get(key), bool)}
    if day is None and opens is None and closes is None and not states:
        return "; ".join(filter(None, (_entry_text(key, value[key]) for key in value)))
    days = re.sub(r"https?://schema\.org/", "", text_of(day)).replace(";", ",")
    if is_schema_org or opens is False or any(states[key] == _STATES[key] for key in states):
        return f"{days} closed"
    edges = [text_of(edge) for edge in (opens, closes) if edge and edge is not True]
    rest = (_entry_text(key, inner) for key, inner in fields.items() if inner is not False)
    return " ".join(filter(None, [days, "-".join(edges), *rest]))


def _bare(key: Any) -> str:
    return re.sub(r"[\W_]", "", str(key)).lower()


def _entry_text(key: Any, value: Any) -> str:
    name = _bare(key)
    if name in _IDLE_KEYS:
        return ""
    if name in _WRAPPERS:
        return text_of(value)
    if name.isdecimal():  # Weeks begin on different days, and count from 0 or 1.
        return f"day#{key} {text_of(value)}"
    if name == "closed":
        return f"; closed {text_of(value).replace(';', ',')}" if value else ""
    return f"{str(key).replace('_', '-')}: {text_of(value) if value else 'closed'}"


def _minutes(point: dict[str, Any]) -> int | None:
    """Google's times have `time` in the old API, and `hour` and `minute` in the new."""
    try:
        hour, minute = divmod(int(point.get("time", 0)), 100)
        hour, minute = (
            int(point.get(key, point.get(f"{key}s", usual)))
            for key, usual in (("hour", hour), ("minute", minute))
        )
    except (TypeError, ValueError, OverflowError):
        return None
    return 60 * hour + minute


def _time_text(minutes: int) -> str:
    return f"{minutes // 60:02}h{minutes % 60:02}"


def _in_week(point: Any) -> int | None:
    day = point.get("day") if isinstance(point, dict) else None
    minutes = _minutes(point) if isinstance(day, int) else None
    return None if minutes is None or day is None else 1440 * (day % 7) + minutes


def _periods_text(periods: Sequence[Any]) -> str:
    """Empty unless they are Google's."""
    days: dict[str, list[str]] = {}
    for period in periods:
        begin = _in_week(period.get("open")) if isinstance(period, dict) else None
        if begin == 0 and len(periods) == 1 and "close" not in period:
            return "24/7"
        if begin is None or (last := _in_week(period.get("close"))) is None:
            return ""
        end = begin + ((last - begin) % 10_080 or 10_080)
        while begin < end:
            day, first = divmod(begin, 1440)
            last = end - 1440 * day if end - begin < 1440 else 1440
            days.setdefault(_WEEKDAYS[day % 7], []).append(
                f"{_time_text(first)}-{_time_text(last)}"
            )
            begin += last - first
    return "; ".join(f"{day} {', '.join(spans)}" for day, spans in days.items())
