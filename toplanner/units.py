"""The clock and the unit of distance in which a reader wants to see a plan."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

KM_PER_MILE = 1.609344
_MILE_REGIONS = frozenset({"US", "GB", "LR", "MM", "PR", "GU", "VI"})
#: Regions where timetables and signs use am and pm. Canada does so in English only.
_TWELVE_HOUR_REGIONS = frozenset(
    {"US", "PR", "GU", "VI", "LR", "AU", "NZ", "IN", "PK", "BD", "PH", "MY", "SG", "HK", "TW"}
    | {"KR", "EG", "SA", "AE", "JO", "MX", "CO"}
)
#: The region that is assumed where a browser names only a language.
_USUAL_REGIONS = {"en": "US", "hi": "IN", "bn": "BD", "ur": "PK", "fil": "PH", "ko": "KR"}
_TIME = r"(?<![\d:])(?P<hour>[01]\d|2[0-4]):(?P<minute>[0-5]\d)(?![\d:]|\s?[ap]\.?m\b)"
_QUOTATION = r"“[^“”]*”|(?<!\w)'[^']*'(?!\w)"
_KM = r"(?<![\d.,])(?P<km>\d+(?:\.\d+)?) km\b(?!/)"


@dataclass(frozen=True)
class Units:
    """How times of day and distances are written. Plans themselves always use minutes and km."""

    twelve_hour: bool = False
    miles: bool = False

    @classmethod
    def for_locale(cls, locale: str | None) -> Units:
        """Return what is usual for a browser's language, such as `en-US` or `de`."""
        language, *parts = re.split("[-_]", locale or "")
        language = language.lower()
        regions = (part.upper() for part in parts if len(part) == 2)
        region = next(regions, _USUAL_REGIONS.get(language, ""))
        is_twelve_hour = region in _TWELVE_HOUR_REGIONS or (language, region) == ("en", "CA")
        return cls(is_twelve_hour, region in _MILE_REGIONS)

    @property
    def km_per_unit(self) -> float:
        """The length in km of the unit of distance."""
        return KM_PER_MILE if self.miles else 1.0

    @property
    def distance_unit(self) -> str:
        """The abbreviation of the unit of distance."""
        return "mi" if self.miles else "km"

    @property
    def speed_unit(self) -> str:
        """The abbreviation of the unit of speed."""
        return "mph" if self.miles else "km/h"

    def distance(self, km: float) -> str:
        """Write a distance, such as `4.2 km` or `2.6 mi`."""
        value = km / self.km_per_unit
        return f"{value:,.{0 if value >= 100 else 1}f} {self.distance_unit}"

    def speed(self, km_per_hour: float) -> str:
        """Write a speed, such as `4.5 km/h` or `2.8 mph`."""
        return f"{round(km_per_hour / self.km_per_unit, 1):g} {self.speed_unit}"

    def times(self, text: str, names: Iterable[str] = ()) -> str:
        """Return one of our own texts with its times of day and its km in the reader's units.

        Messages are worded once, for all readers, so they are converted when they are shown.
        Quotations and the `names` stay as they are, because they are the user's own words.
        """
        wanted = "|".join([_TIME] * self.twelve_hour + [_KM] * self.miles)
        if not (wanted and (pattern := re.compile(wanted)).search(text)):
            return text
        kept = sorted(filter(pattern.search, names), key=len, reverse=True)
        return re.sub("|".join([*map(re.escape, kept), _QUOTATION, wanted]), _converted, text)


#: The 24-hour clock and kilometres.
METRIC = Units()


def as_entered(km: float) -> str:
    """Write a distance in miles if it is a round number of those alone, and otherwise in km.

    This is for names, which are the same for all readers.
    """
    miles = km / KM_PER_MILE
    is_round = abs(miles - round(miles, 1)) < 1e-9 < abs(km - round(km, 2))
    return f"{round(miles, 1):g} mi" if is_round else f"{round(km, 2):g} km"


def _converted(match: re.Match[str]) -> str:
    if match.lastgroup == "km":
        return f"{round(float(match['km']) / KM_PER_MILE, 1):g} mi"
    if match.lastgroup is None:
        return match[0]
    hour = int(match["hour"]) % 24
    # The space does not break, so that `pm` never begins a line.
    return f"{hour % 12 or 12}:{match['minute']}\u00a0{'am' if hour < 12 else 'pm'}"
