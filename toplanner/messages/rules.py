"""Messages on a trip's rules: opening hours that need a look, and settings that have no effect."""

from toplanner.messages.message import Template

GUESSED_START = Template(
    "guessed-start", "No start was given, so tours start at the most central place, {name}."
)

# Opening hours, for the whole trip.

HOURS_SET_ASIDE = Template(
    "hours-set-aside",
    "In the plain problem, opening hours and booked times do not count.",
    "advice",
)
HOURS_UNREAD = Template(
    "hours-unread",
    "The opening hours of {count:count place} are not understood, so they count as open: "
    "{places:list}.",
    "stops",
)
HOURS_PARTLY_UNREAD = Template(
    "hours-partly-unread",
    "Part of the opening hours of {count:count place} is not understood, so check them: "
    "{places:list}.",
    "stops",
)
HOURS_DOUBTFUL = Template(
    "hours-doubtful",
    "The opening hours of {count:count place} are a guess or look odd, so check them: "
    "{places:list}.",
    "stops",
)
HOURS_NAME_HOLIDAYS = Template(
    "hours-name-holidays",
    "The opening hours of {count:count place} differ on holidays. Not all local holidays are known, "
    "so check your dates: {places:list}.",
    "stops",
)
HOURS_NEED_DATE = Template(
    "hours-need-date",
    "The trip has no date, so a place may be closed on the weekday when you go. "
    "Set a date to be sure of {count:count place}: {places:list}.",
    "stops",
)
#: Entries of the lists of places above.
PLACE_WITH_HOURS = Template("place-with-hours", "{name} ('{hours}')")
PLACE_WITH_DOUBT = Template("place-with-doubt", "{name} ({doubt})")

# Opening hours, as notes on one stop.


def _open_only(weekdays: str, all_year: bool) -> str:
    limits = [f"on {weekdays}"] if weekdays else []
    if not all_year:
        limits.append("in part of the year")
    return f"open at this time only {', '.join(limits)}"


HOURS_ASSUMED = Template("hours-assumed", "its hours are not known, so {hours} is assumed")
CHECK_HOURS = Template("check-hours", "check the hours")
OPEN_ON_CERTAIN_DATES = Template("open-on-certain-dates", "open only on certain dates")
#: `weekdays` is such as "Sat, Sun", or empty if any weekday will do.
OPEN_ONLY = Template("open-only", _open_only)
SCHOOL_HOLIDAYS_UNKNOWN = Template(
    "school-holidays-unknown", "its hours differ in school holidays, so check them for your date"
)
LOCAL_HOLIDAYS_UNKNOWN = Template(
    "local-holidays-unknown",
    "its hours differ on holidays, so check that this day is no local holiday",
)
PUBLIC_HOLIDAYS_UNKNOWN = Template(
    "public-holidays-unknown",
    "its hours differ on holidays, so check that this day is no public holiday",
)

# Limits over all visits. The first three name a limit within another sentence.

BUDGET = Template("limit-budget", "the budget of {amount:money}")
AT_MOST = Template("limit-at-most", "at most {count} of {category}")
AT_LEAST = Template("limit-at-least", "at least {count} of {category}")
COSTS_UNKNOWN = Template(
    "costs-unknown",
    "No cost is known for {count:count place}, which the budget counts as free: {places:list}.",
)

# Settings that have no effect, or not the expected one.

BOOKING_UNUSED = Template(
    "booking-unused", "{name} is a start or an end, so its booking does not count."
)
VISITS_IN_MINUTES = Template(
    "visits-in-minutes",
    "Visit times by category are in minutes, and count here as the file's units of time.",
)
TIMETABLE_UNUSED = Template(
    "timetable-unused", "The timetable is not used, as the trip is not by public transport."
)
DETOUR_UNUSED = Template(
    "detour-unused", "The detour factor is not used, as the ways follow the map's streets."
)
CATEGORY_UNKNOWN = Template(
    "category-unknown", "No place has the category '{category}', for which there is a limit."
)
EVENING_BEFORE_DAY = Template(
    "evening-before-day", "A day that starts after {minute:clock} has no evening outing."
)
DAY_CUT_BY_EVENING = Template(
    "day-cut-by-evening",
    "The evening outing starts at {minute:clock}, so the daytime ends by then, with no time to rest.",
)

# The whole day. The first two name a limit within another sentence.


def _distance_limit(km: float, planar: bool, on_foot: bool) -> str:
    if planar:
        return f"the limit of {km:g} on a tour's distance"
    return f"the limit of {round(km, 1):g} km a day{' on foot' if on_foot else ''}"


DISTANCE_LIMIT = Template("limit-distance", _distance_limit)
TRAVEL_LIMIT = Template("limit-travel", "the limit of {amount:duration} of travel a day")
LUNCH_MOVED = Template(
    "lunch-moved",
    "A ticket is in the way of lunch on day {day}, so lunch may begin as late as {minute:clock}.",
)
SUNSET_GUESSED = Template(
    "sunset-guessed",
    "The time of sunset depends on the date and the position, and is taken to be {minute:clock} for "
    "{places:list}. Set a date to get the real time.",
    "advice",
)
MISSED = Template(
    "missed",
    "The booked time or the day has passed for {count:count place}, which may now be planned at any "
    "time: {places:list}. Check that a ticket is still valid.",
    "advice",
)
FEWER_DAYS = Template(
    "fewer-days", "The days have much time to spare: this plan fits in {count:count day}."
)
SUNSET_AT = Template("sunset-at", "the sun sets at {minute:clock}")
BREAK_INSIDE = Template("break-inside", "have {meal} during this visit")
