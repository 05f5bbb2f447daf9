"""Messages on how a file of places was read."""

from toplanner import wording
from toplanner.messages.message import Template, list_text

Shortlist = list[str | int]

#: What a column's role is called, where that is not its own name.
_NOUNS = {
    "lat": "latitude",
    "lon": "longitude",
    "visit": "visit time",
    "reviews": "count of reviews",
    "hours": "text of the opening hours",
    "open": "opening time",
    "close": "closing time",
    "booked": "booked time",
    "open_days": "list of opening days",
}
#: What applies to a place whose cell in that role is not understood.
_IF_NOT_UNDERSTOOD = {
    "role": "they are ordinary places",
    "must": "they are ordinary places",
    "day": "they may be on any day",
    "cost": "it is not known",
    "booked": "there is no booking",
    "open_days": "the hours hold on every day",
    "score": "it is 1",
    "reviews": "there is no count",
    "visit": "the default visit time applies",
}
_IF_BLANK = {"score": "the score is 1", "visit": "the default visit time applies"}


def _noun(role: str) -> str:
    return _NOUNS.get(role, role)


def _quoted(titles: Shortlist) -> str:
    return list_text([f"'{title}'" if isinstance(title, str) else title for title in titles])


def _places(count: int, rows: Shortlist) -> str:
    return f"{wording.count(count, 'place')} (row {list_text(rows)})"


def _unlikely_visit(minutes: float, too_short: bool) -> str:
    words = f"a usual visit would take {minutes:g} minutes"
    return f"{words}. If they are hours, say so in its header" if too_short else words


def _no_header(columns: list[str], roles: list[str]) -> str:
    taken = ", ".join(f"{title} as {role}" for title, role in zip(columns, roles, strict=True))
    return f"The file has no header, so its columns were guessed: {taken}."


# The list as a whole.

ESTIMATED_SCORES = Template(
    "estimated-scores",
    "The scores are estimates from OpenStreetMap's tags: the kind of place, and signs of fame such "
    "as a Wikipedia article. They are nobody's ratings, so change those that you disagree with.",
)
NO_NAME_COLUMN = Template("no-name-column", "There is no name column, so the places are numbered.")
NO_SCORE_COLUMN = Template("no-score-column", "There is no score column, so every place scores 1.")
NO_VISIT_COLUMN = Template(
    "no-visit-column", "There is no visit time column, so the default visit time applies."
)
ALL_SCORES_ZERO = Template(
    "all-scores-zero", "Every score in '{column}' is 0, so every place scores 1 instead."
)
ROWS_FILTERED = Template("rows-filtered", "Kept {kept:,} of {total:,} rows, by {columns:list}.")
EXAMPLE = Template(
    "example",
    "In this example, positions, scores, visit times and opening hours are approximate and "
    "model-labelled: an AI model estimated them. Check them before you travel.",
)
BEST_SIGHTS = Template("best-sights", "These are the best {kept} of {total:,} sights.")
ONE_TOWN_OF_MANY = Template(
    "one-town-of-many",
    "These are the sights within {km:g} km of the centre of {town}. The map has more elsewhere.",
)
NOT_ON_THE_MAP = Template(
    "not-among-sights",
    "These places are not among the map's sights, so they get an average score of {score}: {names:list}.",
)

# The file's encoding and format.
DAMAGED_CHARACTERS = Template(
    "damaged-characters",
    lambda count, encoding: (
        f"{count:,} characters are not valid {encoding.upper()}, and show as \ufffd."
    ),
)
ENCODING_GUESSED = Template(
    "encoding-guessed",
    "The file does not say how its text is encoded. It was read as {encoding}; "
    "if '{example}' looks wrong, choose another encoding.",
)
UNCLOSED_QUOTES = Template(
    "unclosed-quotes",
    "A quotation mark is not closed where its cell ends, in row {rows:list}. "
    "It was read as part of the text.",
)
LONG_ROWS = Template(
    "long-rows",
    "Some rows have more cells than the header, so check them for a stray separator: row {rows:list}.",
)
SHEET_CHOSEN = Template("sheet-chosen", "The file has {count} sheets, and '{sheet}' was read.")
LIST_UNREADABLE = Template("list-unreadable", "'{name}' could not be read. {error}")
LISTS_NOT_READ = Template("lists-not-read", lambda keys: f"Not read as places: {_quoted(keys)}.")
OVERPASS_REMARK = Template("overpass-remark", "Overpass says: {remark}")
OBJECTS_PASSED_OVER = Template(
    "objects-passed-over", "Passed over {count:count object} such as streets, routes and benches."
)
AREAS_WITHOUT_POSITION = Template(
    "areas-without-position", "Some areas have no position. In Overpass, ask with 'out center;'."
)
POSITIONS_SKETCHED = Template(
    "positions-sketched", "The file has no positions, so the map only sketches its distances."
)
NO_NODE_SCORES = Template(
    "no-node-scores", "The file has no NODE_SCORE_SECTION, so every node scores 1."
)
NO_COST_LIMIT = Template(
    "no-cost-limit", "The file has no COST_LIMIT, so choose the time (Tmax) yourself."
)
DEPOT_SCORES = Template(
    "depot-scores", "As in the literature, the score includes the depot's own, {score:g}."
)

# Which column holds what.
NO_HEADER = Template("no-header", _no_header)
POSITION_GUESSED = Template(
    "position-guessed",
    "No column is named as a position. By their values, '{lat}' was taken for the latitude and "
    "'{lon}' for the longitude: check that on the map.",
)
ONE_END_OF_HOURS = Template(
    "one-end-of-hours", "'{column}' was read as the time at which places {role}."
)
REVIEWS_AS_SCORE = Template(
    "reviews-as-score", "There is no rating, so a place scores its count of reviews, '{column}'."
)
VAGUE_COLUMNS = Template(
    "vague-columns",
    lambda role, columns: (
        f"This may be the {_noun(role)}, but is not used unless you choose it: {_quoted(columns)}."
    ),
)
RIVAL_COLUMNS = Template(
    "rival-columns",
    lambda role, column, rivals: (
        f"The {_noun(role)} is taken from '{column}'; {_quoted(rivals)} could also be used."
    ),
)
COLUMN_NOT_USED = Template(
    "column-not-used", "The column '{column}' was not used: '{example}' is not a {role} value."
)
COLUMN_NOT_TAKEN = Template(
    "column-not-taken",
    lambda column, role, cause: (
        f"The column '{column}' was not taken for the {_noun(role)}: {cause}."
    ),
)
# The causes in COLUMN_NOT_TAKEN.
UNLIKELY_VISIT = Template("unlikely-visit", _unlikely_visit)
UNREADABLE_HOURS = Template("column-of-unreadable-hours", "its cells are not understood")
BARE_NUMBERS = Template("bare-numbers", "a bare number is not a time of day")
ONE_GRADE = Template("one-grade", "it counts the reviews of one grade")
NO_RATING = Template("no-rating", "{value:g} is not a rating")
ROW_NUMBERS = Template("row-numbers", "it only numbers the rows")

# Positions, and the rows that have none.
LATITUDE_FIRST = Template(
    "latitude-first",
    "'{column}' was read as latitude, then longitude. If it is the other way round, as in GeoJSON, "
    "call the column 'lon lat'.",
)
PLANE_LIKE_DEGREES = Template(
    "plane-like-degrees",
    "x and y are read as a plane, but they look like degrees. If they are, take them for lon and "
    "lat instead.",
)
READ_AS_DEGREES = Template(
    "read-as-degrees", "'{x}' and '{y}' were read as degrees, judging by their values."
)
ALL_SWAPPED = Template(
    "all-positions-swapped",
    "Latitude and longitude look swapped, since no latitude is beyond 90. They were read the other "
    "way round.",
)
ONLY_LINES = Template(
    "only-lines", "The file has only lines, so each counts as a place at its middle."
)
LINES_LEFT_OUT = Template(
    "lines-left-out", "Left out {count:count line}, as a drawn route is not a stop: {names:list}."
)
#: Stands in LINES_LEFT_OUT for a line that has no name.
ROW = Template("row", "row {row}")
ROWS_DROPPED = Template(
    "rows-dropped", "Left out {count:count row} with no usable position: {rows:list;}."
)
# A row in ROWS_DROPPED, and its causes.
DROPPED_ROW = Template("dropped-row", "row {row} ({name}): {cause}")
NO_COORDINATE = Template("no-coordinate", "no {role}")
BAD_COORDINATE = Template("bad-coordinate", "{role} '{cell}' is not a coordinate")
LINK_WITHOUT_POSITION = Template("link-without-position", "the link holds no coordinates")
OFF_THE_GLOBE = Template("off-the-globe", "{lat:.10g}, {lon:.10g} is not on the globe")
ROW_OF_TOTALS = Template("row-of-totals", "a row of totals")
ROWS_MERGED = Template(
    "rows-merged",
    "Rows with the same name and position are one place, for which the first row counts. That "
    "leaves out {count:count row}: {names:list}.",
)
REPEATS_ROW = Template("repeats-row", "it repeats row {row}")
NOT_READ_AS_PLACES = Template("not-read-as-places", "Not taken for places: {rows:list;}.")
# The causes in NOT_READ_AS_PLACES.
ABOVE_THE_HEADER = Template("above-the-header", "it stands above the header")
HEADS_A_LIST = Template("heads-a-list", "it says where a list of places is")
IN_ANOTHER_LIST = Template("in-another-list", "it is listed under '{key}'")

# Notes, and lists whose places are looked up by name.
HEADINGS = Template("headings", "Read as headings, and not as places: {headings:list;}.")
PRIORITY_SCORES = Template(
    "priority-scores",
    "The list has no scores, so its own words decide what matters most. A place of high priority "
    "scores 100, a normal one 30 and a low one 10, with up to 9 more if it is well known.",
)
LINES_DROPPED = Template(
    "lines-dropped",
    "Left out {count:count row} with no usable position: {rows:list;}. Such rows can be looked up "
    "by name.",
)
LINES_UNPLACED = Template(
    "lines-unplaced", "Left out {count:count place} with no position: {names:list;}."
)
LINES_NOT_FOUND = Template("lines-not-found", "Not found on the map, so left out: {names:list;}.")
MAY_MEAN = Template(
    "may-mean", "'{name}' is left out, as it is in doubt. It may be {candidates:list;}."
)
SEARCHED_ROUND = Template(
    "searched-round",
    "The map is large, so only the part round {town} was searched. To change that, name the "
    "destination in the note's first line or in the file's name.",
)
SUGGESTIONS_TAKEN = Template("suggestions-taken", "Taken from the list's own words: {items:list;}.")
SUGGESTIONS_UNFIT = Template("suggestions-unfit", "In the list, but not taken: {items:list;}.")
# Why a line is left out.
NAMES_NO_PLACE = Template("names-no-place", "it names no place")
NOT_FOUND = Template("not-found", "it was not found on the map")
IN_DOUBT = Template("in-doubt", "it is not certain what on the map is meant")

# The other cells.
NAMES_MISSING = Template(
    "names-missing",
    lambda count, rows: (
        f"There is no name for {_places(count, rows)}, so a number is used instead."
    ),
)
CELLS_NOT_UNDERSTOOD = Template(
    "cells-not-understood",
    lambda role, example, count, rows: (
        f"The {_noun(role) if role == 'open_days' else role} of {_places(count, rows)} is not "
        f"understood, such as '{example}', so {_IF_NOT_UNDERSTOOD[role]}."
    ),
)
CELLS_BLANK = Template(
    "cells-blank",
    lambda role, column, count, rows: (
        f"'{column}' is blank for {_places(count, rows)}, so {_IF_BLANK[role]}."
    ),
)
DECIMAL_MARK_GUESSED = Template(
    "decimal-mark-guessed",
    "In '{column}', {cell} was read as {value:g}. If that is wrong, set the decimal mark.",
)
HIGHER_IS_BETTER = Template(
    "higher-is-better", "A higher '{column}' counts as better, so 1 is not the best."
)
VISIT_UNIT = Template(
    "visit-unit",
    lambda column, minutes_per_unit: (
        f"'{column}' was read as {'hours' if minutes_per_unit > 1 else 'seconds'}."
    ),
)
UNUSUAL_VISITS = Template(
    "unusual-visits",
    "According to '{column}', a usual visit takes {minutes:g} minutes. If that is wrong, name the unit in "
    "its header, as in 'visit (hours)', or take another column.",
)
ROUGH_VISITS = Template(
    "rough-visits",
    lambda example, minutes, count, rows: (
        f"The visit time is a range or a rough one for {_places(count, rows)}. For example, "
        f"'{example}' counts as {minutes:g} minutes."
    ),
)
PRICES_PICKED = Template(
    "prices-picked",
    lambda example, price, count, rows: (
        f"The adult's price was picked out of a longer text for {_places(count, rows)}. For "
        f"example, '{example}' counts as {price}."
    ),
)
CLOSED_DOWN = Template(
    "closed-down",
    lambda count, rows: (
        f"The file marks {_places(count, rows)} as closed for good or for now, which counts as "
        "never open."
    ),
)
SEVERAL_CURRENCIES = Template(
    "several-currencies", "The costs come with {currencies:list}, but are added up as they are."
)
AM_OR_PM_GUESSED = Template(
    "am-or-pm-guessed",
    lambda example, count, rows: (
        f"Am or pm is a guess for {_places(count, rows)}, such as {example}."
    ),
)
BOOKINGS_READ = Template(
    "bookings-read",
    lambda column, count, rows: (
        f"According to '{column}', the visit is booked for {_places(count, rows)}."
    ),
)

# Places that were read, but look wrong.
AT_ZERO = Template(
    "at-zero",
    "These places are at 0, 0, which usually means that the position is unknown: {names:list}.",
)
SOME_SWAPPED = Template(
    "some-positions-swapped", "Latitude and longitude look swapped for: {names:list}."
)
NEAR_A_POLE = Template(
    "near-a-pole", "The places lie near a pole. Latitude and longitude may be swapped."
)
FAR_AWAY = Template(
    "far-from-the-others",
    "These places are far from all the others, so check their positions: {names:list}.",
)
SAME_POSITION = Template(
    "same-position",
    "Possible duplicates share a position. Each is kept, and scores by itself: {groups:list;}.",
)
#: One of the groups in SAME_POSITION.
NAMES = Template("group-of-names", "{names:list}")
SAME_NAME = Template("same-name", "Possible duplicates share a name. Each is kept: {names:list}.")
NEGATIVE_SCORES = Template(
    "negative-scores",
    "These places have negative scores, so they are left out unless they are must-sees: {names:list}.",
)
SEVERAL_MARKED = Template(
    "several-marked",
    "Several rows are marked {role}. The first counts, and none is a stop: {names:list}.",
)
