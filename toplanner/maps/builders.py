"""Names a builder for the preparing process, which then loads only what that builder needs."""

from __future__ import annotations

from importlib import import_module
from typing import Any


def in_preparer(module: str, function: str, *arguments: Any) -> None:
    """Call a builder by its name, so that its heavy libraries stay out of the caller's process."""
    getattr(import_module(f"toplanner.maps.{module}"), function)(*arguments)
