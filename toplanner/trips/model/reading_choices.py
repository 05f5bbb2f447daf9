"""What the user says about how a file of places is to be read."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from toplanner.errors import InputError


@dataclass(frozen=True)
class Choices:
    """The user's choices for reading a file. Whatever is not chosen is guessed."""

    #: The column for each role, such as "score". An empty name leaves the role unused.
    columns: Mapping[str, str] = field(default_factory=dict)
    #: For each column that rows are filtered by, the values whose rows are wanted.
    keep: Mapping[str, Collection[str]] = field(default_factory=dict)
    encoding: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    #: Whether scores are estimated, where the file has OpenStreetMap's tags.
    estimate: bool = False

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark must be '.' or ',', not '{self.decimal}'.")
