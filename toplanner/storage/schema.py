"""The stored types: every key of the current version of the trip file, with its type and default.

They import nothing from the trip model, so no change there can change the format. Any change here
needs a new VERSION, a migration and a new frozen sample: see docs/formats.md.
"""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field, NonNegativeInt, with_config

FORMAT = "toplanner-trip"
VERSION = 6

Position = tuple[float, float]
Favour = Literal["score", "highlights"]
Topic = Literal["start", "date", "pace", "budget", "max_km", "max_travel", "stay"]


@dataclass(slots=True)
class Message:
    """A message's code and data. An object among the data is another message."""

    code: str
    data: dict[str, Any] = field(default_factory=dict)


@dataclass(slots=True)
class Place:
    """A place, with the user's decisions about it."""

    name: str
    position: Position
    score: float = 1.0
    visit: float | None = None
    role: Literal["", "start", "end", "must", "skip", "hotel"] = ""
    category: str = ""
    hours: str = ""
    window: tuple[float, float] | None = None
    day: int | None = None
    reviews: int | None = None
    cost: float | None = None
    booked_at: dt.time | None = None
    note: str = ""
    link: str = ""
    kept_on: int | None = None
    id: str = ""
    matched: str = ""
    article: str = ""
    is_map_sight: bool = False
    when: Literal["", "any", "morning", "afternoon", "evening", "lunch", "dinner", "sunset"] = ""
    group: str = ""
    done: bool = False
    #: The day of the visit, and the minutes after midnight at which it began.
    done_at: tuple[int, float] | None = None


@dataclass(slots=True)
class Landmark:
    """A small sight that is pointed out on the way."""

    name: str
    position: Position


@dataclass(slots=True)
class Places:
    """A list of places, which several trips of one file may share."""

    rows: tuple[Place, ...]
    planar: bool = False
    warnings: tuple[Message, ...] = ()
    currency: str = ""
    from_osm: bool = False
    landmarks: tuple[Landmark, ...] = ()


@dataclass(slots=True)
class Matrix:
    """Travel times that the user has uploaded."""

    names: tuple[str, ...]
    minutes: tuple[tuple[float | None, ...], ...]


@dataclass(slots=True)
class PlaceId:
    """A reference to one of the trip's places."""

    id: str


#: A name stands only where it is not exactly a place's label, as when its letter case differs.
Reference = PlaceId | str
#: Where a night is spent. There, a name may also be a town's.
Night = Reference | Position


@dataclass(slots=True)
class Day:
    """The settings in which one day differs from the others."""

    day_start: dt.time | None = None
    tmax: float | None = None
    start: Reference | Position | None = None
    end: Reference | Position | None = None
    stops: tuple[Reference, ...] | None = None
    anyway: bool = False
    between: tuple[Night | None, Night | None] = (None, None)


@dataclass(slots=True)
class Lunch:
    """The daily break."""

    length: float = 60.0
    after: dt.time = dt.time(12)
    before: dt.time = dt.time(14, 30)


@dataclass(slots=True)
class Evening:
    """The hours of the evening outing."""

    start: dt.time
    end: dt.time


@dataclass(slots=True)
class Now:
    """The moment from which the rest of the trip is planned."""

    day: int
    time: dt.time
    at: Reference | Position | None = None
    has_rested: bool | None = None
    planned: tuple[str, ...] = ()
    order: tuple[str, ...] = ()
    nights: tuple[Night, ...] = ()


@dataclass(slots=True)
class DataFile:
    """A map or a timetable, which is known by its content and never by a path."""

    name: str
    fingerprint: str
    size: int


@dataclass(slots=True)
class Settings:
    """The traveller's choices for a trip."""

    tours: int = 1
    tmax: float = 480.0
    start: Reference | Position | None = None
    end: Reference | Position | None = None
    metric: Literal["euclidean", "geodesic"] | None = None
    speed: float | None = None
    detour: float | None = None
    visit: float | Literal["auto"] | None = None
    truncate: int | None = None
    weights: dict[str, float] = field(default_factory=dict)
    date: dt.date | None = None
    day_start: dt.time = dt.time(9)
    parties: bool = False
    days: tuple[Day, ...] = ()
    lunch: Lunch | None = None
    streets: bool = False
    edge_weight_type: Literal["EUC_2D", "CEIL_2D", "MAN_2D", "MAX_2D", "ATT", "GEO"] | None = None
    start_scores: bool = False
    pace: Literal["packed", "steady", "relaxed"] = "packed"
    favour: Favour = "score"
    spread: bool = False
    visit_times: dict[str, float] = field(default_factory=dict)
    budget: float | None = None
    at_most: dict[str, int] = field(default_factory=dict)
    at_least: dict[str, int] = field(default_factory=dict)
    plain: bool = False
    mode: Literal["walk", "cycle", "drive", "transit"] = "walk"
    map: DataFile | None = None
    gtfs: tuple[DataFile, ...] = ()
    timezone: str | None = None
    parking: float = 0.0
    usual_hours: bool = False
    kind_hours: dict[str, str] = field(default_factory=dict)
    max_km: float | None = None
    max_travel: float | None = None
    evening: Evening | None = None
    meals: bool | None = None
    now: Now | None = None
    free_days: bool = False
    road_trip: bool = False
    min_nights: int = 1
    nights: dict[int, Night] = field(default_factory=dict)
    towns: bool | None = None
    night_price: float | None = None


@dataclass(slots=True, kw_only=True)
class Trip:
    """A trip. Its `places` and its `matrix` are positions in the document's two lists."""

    name: str
    places: NonNegativeInt
    matrix: NonNegativeInt | None = None
    settings: Settings


@dataclass(slots=True)
class Options:
    """The solver's options."""

    method: str = "auto"
    time_limit: float = 30.0
    threads: int | None = None
    seed: int = 0
    iterations: int | None = None
    solver: str = "highs"


@dataclass(slots=True)
class Site:
    """The place at which a tour starts or ends."""

    name: str
    position: Position
    index: int | None = None


@dataclass(slots=True)
class Stop:
    """A visit, with its times."""

    index: int
    name: str
    position: Position
    score: float
    arrive: float
    begin: float
    leave: float
    notes: tuple[Message, ...] = ()
    note: str = ""
    link: str = ""
    meal: Literal["", "lunch", "dinner", "break"] = ""


@dataclass(slots=True, kw_only=True)
class Violation:
    """A rule that a tour breaks."""

    kind: Literal[
        "window", "late-break", "overtime", "no-way", "late-evening", "distance", "travel", "group"
    ]
    index: int | None = None
    #: None stands for infinity, which JSON lacks.
    amount: float | None = 0.0
    text: Message


@dataclass(slots=True)
class Ride:
    """A ride by public transport."""

    vehicle: str
    line: str
    headsign: str
    board: str
    alight: str
    depart: float
    arrive: float
    trip_id: str = ""
    route_id: str = ""
    board_id: str = ""
    alight_id: str = ""
    span: tuple[int, int] = (0, 0)
    leg: int = 0
    headway: float = 0.0
    walk_before: float = 0.0
    walk_after: float = 0.0


@dataclass(slots=True)
class Tour:
    """One day of a plan."""

    start: Site
    end: Site
    stops: tuple[Stop, ...]
    duration: float
    travel: float
    #: The number of stops before the break, its beginning and its end.
    pause: tuple[int, float, float] | None = None
    path: tuple[Position, ...] = ()
    in_hand: tuple[float, ...] = ()
    on_time: float | None = None
    km: float | None = None
    cost: float | None = None
    locked: bool = False
    breaches: tuple[Violation, ...] = ()
    rides: tuple[Ride, ...] = ()
    arranged: bool = False
    #: The stay before the evening outing, in the same form as the break.
    rest: tuple[int, float, float] | None = None
    walk_km: float | None = None
    night_cost: float | None = None


@dataclass(slots=True)
class Itinerary:
    """A plan's tours, and what is proven about them."""

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    score: float = 0.0
    bound: float | None = None
    method: str = ""
    seconds: float = 0.0
    tours: tuple[Tour, ...] = ()
    warnings: tuple[Message, ...] = ()
    obstacles: dict[int, str] = field(default_factory=dict)
    waiting_for: str = ""
    fingerprint: str = ""
    favour: Favour = "score"
    breaches: tuple[Message, ...] = ()
    borrowed: bool = False
    typical: bool = False
    found_by: str = ""
    bound_by: str = ""


@dataclass(slots=True)
class Plan:
    """An itinerary with the trip that it was planned for."""

    trip: Trip
    itinerary: Itinerary


@dataclass(slots=True)
class Result:
    """The itinerary for one scenario of a comparison."""

    m: int
    tmax: float
    itinerary: Itinerary


@dataclass(slots=True)
class Comparison:
    """A grid of scenarios, with their results."""

    trip: Trip
    tours: Annotated[tuple[int, ...], Field(min_length=1)]
    tmax: Annotated[tuple[float, ...], Field(min_length=1)]
    results: tuple[Result, ...]
    warnings: tuple[Message, ...] = ()
    #: Whether it was stored in the middle of a run.
    unfinished: bool = False


@dataclass(slots=True)
class Alternatives:
    """A comparison for each variant of the settings named in `topics`."""

    trip: Trip
    topics: Annotated[tuple[Topic, ...], Field(min_length=1)]
    grids: Annotated[tuple[Comparison, ...], Field(min_length=1)]


@dataclass(slots=True)
class StayCosts:
    """What a day and a night cost, for comparing scenarios."""

    day: float | None = None
    night: float | None = None


@dataclass(slots=True)
class Choices:
    """The user's choices for reading the file of places."""

    columns: dict[str, str] = field(default_factory=dict)
    keep: dict[str, list[str]] = field(default_factory=dict)
    encoding: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    estimate: bool = False


@dataclass(slots=True)
class Match:
    """Something that a search has found."""

    name: str
    position: Position
    category: str = ""
    where: str = ""
    hours: str = ""
    link: str = ""
    fame: int = 0


@dataclass(slots=True)
class Suggestion:
    """Something that a line's own words seem to ask for."""

    kind: Literal["hotel", "visit", "time", "day", "must"]
    words: str
    minutes: Annotated[float, Field(ge=0, lt=1440)] | None = None
    day: Annotated[int, Field(ge=1)] | None = None
    weekday: Annotated[int, Field(ge=0, le=6)] | None = None
    status: Literal["new", "taken", "unfit", "rejected"] = "new"


@dataclass(slots=True)
class ListLine:
    """A line of the list that came with no position, and what became of it."""

    row: int
    place: Place
    address: str = ""
    heading: str = ""
    others: tuple[str, ...] = ()
    near: Position | None = None
    suggestions: tuple[Suggestion, ...] = ()
    status: Literal["new", "open", "found", "left"] = "new"
    candidates: tuple[Match, ...] = ()
    match: Match | None = None
    place_id: str = ""
    is_added: bool = False


@dataclass(slots=True)
class Whereabouts:
    """Where the trip goes."""

    title: str
    position: Position
    km: float = 0.0


# With any limit on length, pydantic also refuses half a surrogate pair, which could not be saved.
@with_config(ConfigDict(allow_inf_nan=False, str_min_length=0))
@dataclass(slots=True, kw_only=True)
class Document:
    """A whole trip file."""

    format: str
    version: int
    #: OpenStreetMap's credit, where some of the data is from there. It is for people to read.
    credit: str | None = None
    trip: Trip
    #: The dashboard's. The command line uses its own options instead.
    options: Options = field(default_factory=Options)
    #: The plan on show, and the kept plans by their names.
    plan: Plan | None = None
    pins: dict[str, Plan] = field(default_factory=dict)
    #: For each kept plan that follows the trip, the names of the settings in which it differs.
    pin_changes: dict[str, tuple[str, ...]] = field(default_factory=dict)
    comparison: Comparison | None = None
    costs: StayCosts = field(default_factory=StayCosts)
    #: The trip as its file had it. Whatever differs from it is the user's own work.
    origin: Trip | None = None
    alternatives: tuple[Alternatives, ...] = ()
    #: How the user chose to read that file. Version 1 did not record it.
    choices: Choices = field(default_factory=Choices)
    #: The file's rows that came with no position.
    lines: tuple[ListLine, ...] = ()
    #: Whether the user has seen their matches, and the destination in which they are looked up.
    is_reviewed: bool = False
    whereabouts: Whereabouts | None = None
    #: Rows that the user deleted and that the file no longer has. They stay out if they return.
    deleted: tuple[Place, ...] = ()
    place_lists: list[Places]
    matrices: list[Matrix] = field(default_factory=list)
