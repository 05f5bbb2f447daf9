"""A message is a code with data, and a template is the one place where it is put into words."""

from __future__ import annotations

import string
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

from toplanner import wording

#: What a message is about, where some code needs to pick out all messages of that sort.
#: "advice" is what a traveller must know of the whole trip before going. "stops" lists places for a
#: doubt that a timetable also notes at each of them.
Topic = Literal["", "no-plan", "violation", "advice", "stops"]

_TEMPLATES: dict[str, Template] = {}


class Message(str):
    """Something to tell the user, with the `code` and the `data` that it was worded from.

    It is a string, because the public `warnings` are tuples of strings. The product itself tells
    messages apart by their code, and stores only the code and the data.
    """

    code: str
    data: Mapping[str, Any]

    def __reduce__(self) -> tuple[Any, ...]:
        return message_for, (self.code, dict(self.data))


class Template:
    """The wording of one kind of message. Calling it with the data gives the Message.

    The code and the names of the data are stored in trip files, so they must not change. The words
    may. Each value is a string, a number, a bool, None, a Message, or a list of those.

    `words` is a function of the data, or a format string that knows these further formats:

        {count:count place}   "1 place" or "2 places"
        {names:list}          a list made by `shortlist`; {names:list;} separates by semicolons
        {amount:duration}     "1 h 30", or a bare number if the data has a true `planar`
        {amount:money}        with the data's `currency`
        {amount:number}       with at most two decimals
        {minute:clock}        minutes after midnight, as "09:30"
    """

    def __init__(self, code: str, words: str | Callable[..., str], topic: Topic = "") -> None:
        if code in _TEMPLATES:
            raise ValueError(f"Two templates have the code '{code}'.")
        self.code, self.topic, self._words = code, topic, words
        _TEMPLATES[code] = self

    def __call__(self, **data: Any) -> Message:
        words = self._words
        text = words(**data) if callable(words) else _Formatter(data).vformat(words, (), data)
        message = Message(text)
        message.code, message.data = self.code, data
        return message

    def matches(self, text: str) -> bool:
        """Return whether the text is a message made from this template."""
        return isinstance(text, Message) and text.code == self.code

    def find_in(self, texts: Iterable[str]) -> Message | None:
        """Return the first of the texts that was made from this template, if there is one."""
        return next((t for t in texts if isinstance(t, Message) and t.code == self.code), None)


def message_for(code: str, data: Mapping[str, Any]) -> Message:
    """Word a stored message. Raises KeyError if no template has that code."""
    return _TEMPLATES[code](**data)


def is_about(text: str, topic: Topic) -> bool:
    """Return whether the text is a message on that topic."""
    return isinstance(text, Message) and _TEMPLATES[text.code].topic == topic


def without(texts: Iterable[str], *templates: Template) -> tuple[str, ...]:
    """Return the texts that were made from none of the templates."""
    return tuple(text for text in texts if not any(t.matches(text) for t in templates))


def shortlist(items: Iterable[object], most: int = 8) -> list[str | int]:
    """Return the first `most` items as text, followed by the number of the others if there are any.

    A message about thousands of places then stays small in a trip file.
    """
    texts = [item if isinstance(item, str) else str(item) for item in items]
    others = [len(texts) - most] if len(texts) > most else []
    return [*texts[:most], *others]


def list_text(items: list[str | int], separator: str = ", ") -> str:
    """Word a `shortlist`, as in "A, B and 3 more"."""
    text = separator.join(item for item in items if isinstance(item, str))
    return f"{text} and {items[-1]:,} more" if items and isinstance(items[-1], int) else text


class _Formatter(string.Formatter):
    def __init__(self, data: Mapping[str, Any]) -> None:
        self._data = data

    def format_field(self, value: Any, format_spec: str) -> Any:
        match format_spec.split(" ", 1):
            case ["count", noun]:
                return wording.count(value, noun)
            case ["list"]:
                return list_text(value)
            case ["list;"]:
                return list_text(value, "; ")
            case ["duration"]:
                return wording.duration(value, bool(self._data.get("planar")))
            case ["money"]:
                return wording.money(value, self._data.get("currency", ""))
            case ["number"]:
                return wording.number(value)
            case ["clock"]:
                return wording.clock(value)
        return super().format_field(value, format_spec)
