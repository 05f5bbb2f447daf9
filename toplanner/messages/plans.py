"""Messages on how a plan was made, and on the travel times that it rests on."""

from toplanner.messages.message import Template

COMPILING = Template(
    "compiling",
    "Compiling the solver for this machine. This happens once, and takes about a minute.",
)
NO_LONGER_FITS = Template(
    "no-longer-fits",
    "This plan no longer fits the travel times or the opening hours. Plan again.",
    "advice",
)
UNCHECKED = Template(
    "times-unchecked",
    "The times are as they were saved. They will be checked once the trip's map has been added again.",
)
UNCONFIRMED = Template(
    "times-unconfirmed",
    "The routing server cannot be asked just now, so the street times are those it gave earlier.",
)
#: Stands in for a stored message whose code is unknown, or whose data does not fit its template.
UNREADABLE = Template("unreadable", "(This note is damaged, or from a newer toplanner.)")

# The solvers

MODEL_TOO_LARGE = Template(
    "model-too-large",
    "The {method} model would have {arcs:,} arcs, and the limit is {limit:,}. "
    "Use the auto or search method, or fewer places.",
)
TOO_LARGE_FOR_PRICING = Template(
    "too-large-for-pricing",
    "The problem is too large for branch-and-price, so only a rough bound is proven.",
)
PROOF_STALLED = Template(
    "proof-stalled", "The proof could not be finished, so the best bound so far is given."
)

# The user's matrix

PLACES_NOT_IN_MATRIX = Template(
    "not-in-matrix",
    "These places are not in your table of travel times, and so are left out: {names:list}.",
)
ONLY_IN_MATRIX = Template(
    "only-in-matrix",
    "These names are in your table of travel times, but not among the places: {names:list}.",
)

# Streets

PLACES_OUTSIDE_MAP = Template(
    "outside-map", "These places are outside the map, and so are left out: {names:list}."
)
FAR_FROM_MAP_STREETS = Template(
    "far-from-map-streets",
    "These places are far from any street on the map, and so are left out: {names:list}.",
)
FAR_FROM_SERVER_STREETS = Template(
    "far-from-server-streets",
    "These places are far from any street that the routing server knows, and so are left out: {names:list}.",
)
PLACES_OFF_STREET = Template(
    "places-off-street",
    "These places are some way from a street, so allow extra time: {names:list}.",
    "stops",
)
NO_WAY_BY_STREET = Template(
    "no-way-by-street", "No street leads to these places and back: {names:list}."
)

# Public transport


def _typical_times(days_differ: bool) -> str:
    text = (
        "The plan was chosen on typical times by public transport, and any proof is for those. The "
        "times shown are from the timetable, or for a line with no fixed departures, estimates."
    )
    if days_differ:
        text += (
            " Where the days' services differ, the proof counts each leg as on its quickest day."
        )
    return text


TYPICAL_TIMES = Template("typical-times", _typical_times)
REPAIRED = Template(
    "repaired-on-timetable",
    "The best plan for typical times did not work with the real timetable, so it was repaired, and "
    "may score less.",
)
#: A fault that was found when the feed was prepared. The prepared feed stores it as a sentence.
FEED_FAULT = Template("feed-fault", "{text}")
FEED_OUT_OF_DATES = Template(
    "feed-out-of-dates",
    "{feed} covers {first} to {last}, so none of it runs on {dates:list}.",
    "advice",
)
NO_SERVICE = Template("no-service", "Nothing in the timetable runs on {dates:list}.", "advice")
