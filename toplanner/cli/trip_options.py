"""All the options that describe a trip, which check, solve and compare share."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from toplanner.cli import output
from toplanner.cli.options import FileOptions, OptionGroup
from toplanner.cli.setting_options import FLAGS, SettingOptions, flag_of, with_given
from toplanner.cli.travel_options import TravelOptions
from toplanner.cli.values import day_number
from toplanner.cli.wish_options import WishOptions
from toplanner.messages.settings import OPTION_IGNORED
from toplanner.problem import MAX_TOURS
from toplanner.readers.interpret import Reading
from toplanner.readers.lists.whole_list import require_places, with_suggestions
from toplanner.trips.model.trip import Trip


@dataclass
class TripOptions(OptionGroup):
    """A file, and the options that change the trip in it."""

    source: FileOptions
    travel: TravelOptions
    settings: SettingOptions
    wishes: WishOptions

    def read(self, **more: Any) -> tuple[Trip, Reading]:
        """Return the trip, and how its file was read. `more` are the command's own settings."""
        trip, reading = self.read_list(**more)
        return self.complete(trip, reading), reading

    def read_list(self, **more: Any) -> tuple[Trip, Reading]:
        """Return the trip with its settings. It has no places if all of its lines are in doubt."""
        trip, reading = self.source.read(self.travel.map_file)
        if not trip.places:
            return trip, reading
        return with_given(self.travel.apply(trip), self.settings.given | more), reading

    def complete(self, trip: Trip, reading: Reading, **smallest: Any) -> Trip:
        """Add the wishes, and then those of the list's own suggestions that fit beside them.

        `smallest` are the settings of a comparison's smallest scenario, which they must fit too.
        """
        require_places(trip)
        trip = self.wishes.apply(trip)
        tried = with_suggestions(trip.with_settings(**smallest), reading, output.waiting())
        self._point_to_no_plain(trip)
        return replace(trip, places=tried.places)

    def ignored(self, trip: Trip, reading: Reading, tours: int = MAX_TOURS) -> Iterator[str]:
        """Yield a warning for each option that has no effect on a trip of up to `tours` days.

        A saved trip may keep such settings for later, so only options that were typed are named.
        """
        given = self.settings.given
        yield from self.source.ignored(reading)
        yield from self.wishes.ignored(trip)
        if "visit" in given and all(trip.places[i].visit is not None for i in trip.sights):
            yield OPTION_IGNORED(option="--visit", cause="every place has its own visit time")
        for name in ("min_nights", "nights", "towns", "night_price"):
            if name in given and not trip.settings.road_trip:
                yield OPTION_IGNORED(option=flag_of(name), cause="there is no --road-trip")
        own_days = [day_number(text.partition(".")[0].strip()) for text in given.get("days", ())]
        for flag, days in (("--day", own_days), ("--stop", self.wishes.locked_days)):
            for day in sorted({day for day in days if day > tours}):
                yield OPTION_IGNORED(option=f"{flag} {day}", cause=f"the trip has no day {day}")

    def _point_to_no_plain(self, trip: Trip) -> None:
        flags = [flag_of(name) for name in trip.settings.set_aside() if name in FLAGS]
        if flags:
            output.warn([f"To plan with {', '.join(flags)}, add --no-plain."])
        elif trip.settings.plain and "plain" not in self.settings.given:
            output.warn(["The trip was saved as the plain problem. --no-plain switches that off."])
