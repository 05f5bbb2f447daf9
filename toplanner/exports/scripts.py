"""Browser code lives in modules of its own, and reaches a page as one text."""

from __future__ import annotations

import posixpath
import re
from functools import cache
from importlib.resources import files

_IMPORT = re.compile(r'^import \{[^}]*\} from "(.+)";\n', re.MULTILINE)


@cache
def source(path: str) -> str:
    """Of a file in the package."""
    return files("toplanner").joinpath(path).read_text("utf-8")


@cache
def bundled(path: str) -> str:
    """The module after all that it imports. They share one scope, so their names must differ."""
    modules: dict[str, str] = {}

    def add(path: str) -> None:
        for imported in _IMPORT.findall(source(path)):
            add(posixpath.normpath(posixpath.join(posixpath.dirname(path), imported)))
        modules.setdefault(path, _IMPORT.sub("", source(path)))

    add(path)
    return re.sub(r"^export (?!default)", "", "\n".join(modules.values()), flags=re.MULTILINE)
