"""What a row in the table of settings holds. The table itself is the fields of `Settings`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import field
from typing import Any, NamedTuple


class Flag(NamedTuple):
    """A setting's option on the command line."""

    #: The heading that it stands under in `--help`.
    panel: str
    #: How its value is written, such as "HH:MM". This picks the reader in `cli/setting_options.py`.
    #: A form that has no reader there is read by the field's type. A switch has no form.
    form: str = ""
    #: What `--help` says after the setting's own help. `{default}` stands for the default.
    usage: str = ""
    #: Its spellings, if the field's name with dashes is not the one.
    names: tuple[str, ...] = ()
    repeatable: bool = False


class SetAside(NamedTuple):
    """Marks a setting that the plain problem puts back to its default."""

    #: What the traveller loses, in words that can follow "It sets aside".
    words: str
    #: Tells the values that are set aside from any that stay in force.
    applies_to: Callable[[Any], bool] = lambda _: True


class SettingRow(NamedTuple):
    """All that the command line, the dashboard and the plain problem need to know of a setting."""

    default: Any
    #: The traveller's words for it, which can follow "Changed the".
    label: str
    #: What it does, for `--help` and for its control in the sidebar.
    help: str
    flag: Flag | None
    #: The value that a new trip in the dashboard starts with, or None if that is the default.
    for_traveller: Any
    plain: SetAside | None

    def is_set_aside(self, value: Any) -> bool:
        """Return whether the plain problem would replace that value by the default."""
        return self.plain is not None and value != self.default and self.plain.applies_to(value)


def row(
    default: Any,
    label: str,
    help: str,
    flag: Flag | None = None,
    *,
    for_traveller: Any = None,
    plain: SetAside | None = None,
) -> Any:
    """Return a dataclass field that has the default, and carries its row as metadata."""
    metadata = {"row": SettingRow(default, label, help, flag, for_traveller, plain)}
    if isinstance(default, dict):
        return field(default_factory=default.copy, metadata=metadata)
    return field(default=default, metadata=metadata)
