"""The options that the table of settings declares, and their translation into settings."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple, get_type_hints

from toplanner.cli import values
from toplanner.cli.options import OptionGroup, option
from toplanner.readers.money import parse_budget
from toplanner.trips.model.settings import TABLE, Settings
from toplanner.trips.model.trip import Trip
from toplanner.wording import parse_duration

FLAGS = {name: row.flag for name, row in TABLE.items() if row.flag}
#: Settings whose options are declared with `option_for` elsewhere. The first two differ between
#: the commands, and the others depend on each other, so that `TravelOptions` reads them together.
_DECLARED_ELSEWHERE = ("tours", "tmax", "metric", "speed", "mode", "map", "gtfs")


class Given(NamedTuple):
    """An option as it was typed, and the trip that it is for. A repeated option's text is a list."""

    text: Any
    flag: str
    trip: Trip
    #: The setting's value so far, which may come from a saved trip.
    old: Any


#: What reads an option's text, by the form that its row names.
_READERS: dict[str, Callable[[Given], Any]] = {
    "NAME": lambda given: given.text,
    "ZONE": lambda given: given.text,
    "T": lambda given: parse_duration(given.text, given.flag),
    "MIN": lambda given: "auto" if given.text == "auto" else parse_duration(given.text, given.flag),
    "P": lambda given: given.trip.anchor_from(given.text),
    "KM": lambda given: values.parse_km(given.text, given.flag),
    "AMOUNT": lambda given: parse_budget(
        given.text, "A budget" if given.flag == "--budget" else "A price"
    ),
    "N": lambda given: values.parse_count(given.text, given.flag),
    "YYYY-MM-DD": lambda given: values.parse_date(given.text),
    "HH:MM": lambda given: values.parse_time(given.text),
    "MIN@FROM-TO": lambda given: values.parse_lunch(given.text),
    "HH:MM-HH:MM": lambda given: values.parse_evening(given.text),
    "DAY@HH:MM": lambda given: values.parse_now(given.text),
    "N.KEY=VALUE": lambda given: values.own_days(given.trip, given.text),
    "N=NAME": lambda given: values.fixed_nights(given.trip, given.old, given.text),
    "CATEGORY=W": lambda given: values.by_category(given.trip, given.text, given.flag),
    "CATEGORY=N": lambda given: values.with_counts(given.trip, given.old, given.text, given.flag),
}
#: The forms for which an empty text is a mistake. For the others, it leaves the setting as it is.
_NEVER_EMPTY = ("T", "MIN", "AMOUNT")


def flag_of(name: str) -> str:
    """Return the main spelling of a setting's option."""
    return FLAGS[name].names[0] if FLAGS[name].names else f"--{name.replace('_', '-')}"


def option_for(name: str) -> Any:
    """Return Typer's declaration of a setting's option. A switch also gets its `--no-` form."""
    row, flag, spelling = TABLE[name], FLAGS[name], flag_of(name)
    parts = [row.help, flag.usage.format(default=row.default)]
    if flag.repeatable:
        parts.append("Repeatable.")
    if not flag.form:
        spelling += f"/--no-{spelling.removeprefix('--')}"
    return option(flag.panel, flag.form, " ".join(filter(None, parts)), spelling, *flag.names[1:])


def with_given(trip: Trip, given: dict[str, Any]) -> Trip:
    """Return the trip with the settings that the options give. `given` is by the settings' names."""
    changes = {}
    if given.get("road_trip"):  # It decides whether a start or an end may be a town.
        trip = trip.with_settings(road_trip=True, parties=False)
    for name, value in given.items():
        form = FLAGS[name].form
        if value is None or (value == "" and form not in _NEVER_EMPTY):
            continue
        if reader := _READERS.get(form):
            value = reader(Given(value, flag_of(name), trip, getattr(trip.settings, name)))
        changes[name] = value
    return trip.with_settings(**changes)


def _parameters() -> list[inspect.Parameter]:
    field_types, parameters = get_type_hints(Settings), []
    for name, flag in FLAGS.items():
        if name in _DECLARED_ELSEWHERE:
            continue
        text: Any = list[str] if flag.repeatable else str
        typed = text if flag.form in _READERS else field_types[name]
        annotation: Any = Annotated[typed | None, option_for(name)]
        kind = inspect.Parameter.KEYWORD_ONLY
        parameters.append(inspect.Parameter(name, kind, default=None, annotation=annotation))
    return parameters


class SettingOptions(OptionGroup):
    """An option for each row of the table. `given` has those that were typed, by their settings."""

    __signature__ = inspect.Signature(_parameters())

    def __init__(self, **given: Any) -> None:
        self.given = {name: value for name, value in given.items() if value is not None}
