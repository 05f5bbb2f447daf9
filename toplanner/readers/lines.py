"""The lines of a text that hold something. Millions of blank ones cost next to nothing."""

from __future__ import annotations

import re
from collections.abc import Iterator


class Lines:
    """Iterating gives each line that is not blank: its number from 1, and its text.

    A line is blank if it has only white space, `separators` and empty pairs of quotation marks.
    """

    def __init__(self, text: str, separators: str = "") -> None:
        self._text = text.replace("\r\n", "\n").replace("\r", "\n")
        nothing = rf"[\s{re.escape(separators)}]"
        # The repeats are bounded, as the pattern keeps a record of each one.
        self._blanks = re.compile(rf'(?:{nothing}+|" *"(?={nothing}|\Z)){{1,1000}}')
        #: Where the next line begins, and how many lines come before it.
        self._at = self._passed = 0

    def __iter__(self) -> Iterator[tuple[int, str]]:
        text = self._text
        while True:
            filled = self._at
            while blanks := self._blanks.match(text, filled):
                filled = blanks.end()
            if filled == len(text):
                return
            self._passed += text.count("\n", self._at, filled) + 1
            start = text.rfind("\n", 0, filled) + 1
            self._at = self._end_of_line(filled)
            yield self._passed, text[start : self._at]

    def ahead(self) -> Iterator[str]:
        """Yield the lines after the current one, blank ones included, without passing them."""
        at = self._at
        while at < len(self._text):
            start, at = at, self._end_of_line(at)
            yield self._text[start:at]

    def skip(self, count: int) -> None:
        """Pass that many lines after the current one."""
        for _ in range(count):
            self._at = self._end_of_line(self._at)
        self._passed += count

    def _end_of_line(self, at: int) -> int:
        return self._text.find("\n", at) + 1 or len(self._text)
