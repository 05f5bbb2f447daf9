"""Messages on the nights of a road trip."""

from toplanner import wording
from toplanner.messages.message import Template

SUGGESTED_TOWNS = Template(
    "suggested-towns",
    "The towns for the nights are suggestions from {source}. Check that you can get a room there.",
    "advice",
)
DAYS_DO_NOT_JOIN = Template(
    "days-do-not-join",
    "Day {day} ends at {end}, but day {next_day} starts at {start}. To start each day where the last "
    "one ended, make this a road trip: “I move on during the trip”, or --road-trip.",
    "advice",
)
HOTELS_UNUSED = Template(
    "hotels-unused",
    "Hotels are not visited as sights, so these are not used: {names:list}. The planner chooses among "
    "hotels only on a road trip: “I move on during the trip”, or --road-trip.",
)
STRAIGHT_ROADS = Template(
    "straight-roads",
    "Travel times are estimated from straight lines, which know no fjords, mountains or ferries. "
    "Check each day's directions before you book.",
    "advice",
)
TOWN_SPEED = Template(
    "town-speed",
    "Travel times are estimated at {speed:number} km/h. A car between towns makes about "
    "{usual:number} km/h, so set the speed if you drive.",
)
NO_SUCH_NIGHT = Template(
    "no-such-night", "Night {night} is fixed, but a trip of {days:count day} has no such night."
)
START_UNUSED = Template(
    "start-unused",
    "Day {day} starts at {night}, where the night before it is spent, and not at {start}.",
)
END_UNUSED = Template(
    "end-unused", "Day {day} ends at {night}, where its night is fixed, and not at {end}."
)
TOTAL_LIMIT_UNUSED = Template(
    "total-limit-unused",
    "The file limits the whole trip to {limit:number}, which is less than its days add up to. Only the "
    "limits on the days count.",
)
HOTELS_CUT_OFF = Template(
    "hotels-cut-off",
    "No travel times are known for these hotels, so they are not used: {names:list}.",
)
PRICES_UNKNOWN = Template(
    "night-prices-unknown",
    "No price is known for a night at {count:count place}, which the budget counts as free: "
    "{places:list}. Give them prices, or set the usual price of a night.",
)
LAST_NIGHT_UNKNOWN = Template(
    "last-night-unknown",
    "It is not known where night {night} was spent, so the rest is planned from {start}. Fix that "
    "night, or say where you are.",
    "advice",
)
NIGHTS_UNKNOWN = Template(
    "past-nights-unknown",
    "It is not known where night {night} was spent, so it counts towards neither the budget nor the "
    "length of a stay. Fix that night to count it.",
    "advice",
)
TOO_LATE_TO_GO_ON = Template(
    "too-late-to-go-on",
    "Today's hours no longer reach a place to sleep, so the day ends at {name}, the nearest one from "
    "which the trip can go on. Fix tonight elsewhere to go further.",
    "advice",
)


def _no_chain(start: str, end: str, days: int, pace: str, fixed: int, limits: list[str]) -> str:
    at_pace = "" if pace == "packed" else f" at the {pace} pace"
    terms = [
        "each night at one of the places to sleep",
        *([f"the {wording.plural(fixed, 'night')} that you have fixed"] if fixed else []),
        *limits,
    ]
    return (
        f"{end} cannot be reached from {start} in {wording.count(days, 'day')}{at_pace}, with "
        f"{wording.joined(terms)}."
    )


NO_CHAIN_OF_NIGHTS = Template("no-chain-of-nights", _no_chain, "no-plan")
STAYS_TOO_SHORT = Template(
    "stays-too-short",
    "No choice of places to sleep makes every stay last {count:count night}, with the nights that "
    "are fixed and the distances between them.",
    "no-plan",
)
NIGHTS_OVER_BUDGET = Template(
    "nights-over-budget",
    "The nights alone cost at least {amount:money}, which goes beyond {limit}.",
    "no-plan",
)
COMING_NIGHTS_OVER_BUDGET = Template(
    "coming-nights-over-budget",
    "The nights to come cost at least {amount:money}, which is more than is left of {limit}.",
    "no-plan",
)
#: These name a rule within another sentence.
SHORTEST_STAY = Template("shortest-stay", "stays of at least {count:count night}")
THE_NIGHTS = Template("the-nights", "nights at the places to sleep")
