"""The parts of a version 1 document that the migration reads. Other keys pass through unchanged."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel, ConfigDict

Json = dict[str, Any]
_Anchor = str | tuple[float, float] | None


class _Part(BaseModel):
    model_config = ConfigDict(extra="allow", allow_inf_nan=False)


class _Place(_Part):
    name: str
    position: tuple[float, float]


class _Places(_Part):
    rows: list[_Place]
    warnings: list[str] = []


class _Day(_Part):
    start: _Anchor = None
    end: _Anchor = None
    stops: list[str] | None = None


class _Settings(_Part):
    start: _Anchor = None
    end: _Anchor = None
    days: list[_Day] = []


class _Trip(_Part):
    places: int
    settings: _Settings


class _Stop(_Part):
    notes: list[str] = []


class _Breach(_Part):
    text: str
    index: int | None = None
    overrun: float = 0.0


class _Tour(_Part):
    stops: list[_Stop]
    locked: bool = False
    breaches: list[_Breach] = []


class _Itinerary(_Part):
    status: str
    method: str = ""
    tours: list[_Tour] = []
    warnings: list[str] = []
    breaches: list[str] = []


class _Result(_Part):
    itinerary: _Itinerary


class _Plan(_Result):
    trip: _Trip


class _Comparison(_Part):
    trip: _Trip
    results: list[_Result]
    warnings: list[str] = []


class _Alternatives(_Part):
    trip: _Trip
    grids: list[_Comparison]


class Document(_Part):
    """A trip file of version 1. The first release wrote fewer keys, and those have defaults."""

    trip: _Trip
    plan: _Plan | None = None
    pins: dict[str, _Plan] = {}
    comparison: _Comparison | None = None
    origin: _Trip | None = None
    alternatives: _Alternatives | None = None
    place_lists: list[_Places]
