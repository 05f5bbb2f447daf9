"""Streamlit reads most text as Markdown. Users' text must come out as it went in."""

from __future__ import annotations

import re

#: Emoji codes, bare links and arrows are found after escapes are undone, so they are split instead.
_REWRITTEN = re.compile(r"(?<=:)(?=[A-Za-z+/-]|\d+:)|(?<=www)(?=\.)|(?<=@)|(?<=[-<>~])(?=[->=])")
_WORD_JOINER = "\u2060"


def plain(text: str) -> str:
    joined = _REWRITTEN.sub(_WORD_JOINER, " ".join(text.split()))
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", joined)


def css_string(text: str) -> str:
    """Return the text as a CSS string, in which only letters and digits stand for themselves."""
    return '"' + re.sub("[^A-Za-z0-9]", lambda char: f"\\{ord(char[0]):06x}", text) + '"'


def file_name(name: str, extension: str) -> str:
    stem = re.sub(r"[^\w-]+", "-", name).strip("-")[:60]
    return f"{stem or 'trip'}.{extension}"
