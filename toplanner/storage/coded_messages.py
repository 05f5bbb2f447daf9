"""Stores a message as its code and data, and words it again when it is read."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from toplanner.messages import TEXT, Message, message_for
from toplanner.messages.plans import UNREADABLE
from toplanner.storage import schema

#: How deeply lists and messages may be nested in a message's data.
MAX_DEPTH = 12
#: A message's words may have this many characters, and `MAX_GROWTH` more for each one that is
#: stored. Without a limit, templates that use a value twice could double a text at every level.
FREE_LENGTH, MAX_GROWTH = 1_000, 20


def encode_message(text: str) -> schema.Message:
    """Return the stored form. Words with no code, or with data that JSON cannot hold, become TEXT."""
    if isinstance(text, Message):
        try:
            return schema.Message(text.code, _encoded_data(text, 0))
        except ValueError:
            pass
    return schema.Message(TEXT.code, {"text": str(text)})


def encode_messages(texts: Iterable[str]) -> tuple[schema.Message, ...]:
    """Return the stored form of each text."""
    return tuple(map(encode_message, texts))


def decode_message(stored: schema.Message) -> Message:
    """Return the message in today's words, or UNREADABLE if its code or its data is of no use.

    No trip is refused for the sake of a note, which may merely come from a later release.
    """
    try:
        return _worded(stored.code, stored.data, 0)
    except Exception:  # A template is any function, and the data is whatever an upload holds.
        return UNREADABLE()


def decode_messages(stored: Iterable[schema.Message]) -> tuple[Message, ...]:
    """Return each of the stored messages in today's words."""
    return tuple(map(decode_message, stored))


def _encoded_data(message: Message, depth: int) -> dict[str, Any]:
    return {name: _encoded(value, depth + 1) for name, value in message.data.items()}


def _encoded(value: object, depth: int) -> object:
    _check_depth(depth)
    if isinstance(value, Message):
        return {"code": value.code, "data": _encoded_data(value, depth)}
    if isinstance(value, list | tuple):
        return [_encoded(item, depth + 1) for item in value]
    return _checked(value.item() if isinstance(value, np.generic) else value)


def _worded(code: str, data: dict[str, Any], depth: int) -> Message:
    message = message_for(code, {_checked(k): _decoded(v, depth + 1) for k, v in data.items()})
    extra_length = len(message) - FREE_LENGTH
    if extra_length > 0 and extra_length > MAX_GROWTH * len(repr(data)):
        raise ValueError("The message is too long for its data.")
    return message


def _decoded(value: object, depth: int) -> object:
    _check_depth(depth)
    if isinstance(value, dict):
        return _worded(value["code"], value.get("data", {}), depth)
    if isinstance(value, list):
        return [_decoded(item, depth + 1) for item in value]
    return _checked(value)


def _check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise ValueError("The message is nested too deeply.")


def _checked(value: Any) -> Any:
    """Return a single value, or raise ValueError if it could not be written as JSON."""
    if isinstance(value, str):
        value.encode()  # This refuses half of a surrogate pair.
    elif not (isinstance(value, int | None) or (isinstance(value, float) and math.isfinite(value))):
        raise ValueError("The value cannot be stored.")
    return value
