"""Gives codes to the sentences of version 1. These copies must stay as that version worded them."""

from __future__ import annotations

import re
from collections import deque

from toplanner.storage.version_1.outline import Json

#: The sentences that version 1 recognised by their words, and their codes.
_CODES = {
    "Compiling the solver for this machine. This happens once, and takes under a minute.": "compiling",
    "This plan no longer fits the travel times or the opening hours. Plan again.": "no-longer-fits",
    "The times are as they were saved. They are checked once the trip's map is at hand.": (
        "times-unchecked"
    ),
    "The routing server cannot be asked just now, so the street times are those it gave earlier.": (
        "times-unconfirmed"
    ),
    "The scores are estimates from OpenStreetMap's tags: the kind of place, and signs of fame such "
    "as a Wikipedia article. They are nobody's ratings, so change those that you disagree with.": (
        "estimated-scores"
    ),
    "There is no name column, so the places are numbered.": "no-name-column",
    "There is no score column, so every place scores 1.": "no-score-column",
    "There is no visit time column, so the default visit time applies.": "no-visit-column",
}
_ALL_SCORES_ZERO = re.compile(r"(?s)Every score in '(.*)' is 0, so every place scores 1 instead\.")
_COUNT = r"(\d{1,3}(?:,\d{3}){0,3})"
_ROWS_FILTERED = re.compile(rf"(?s)Kept {_COUNT} of {_COUNT} rows, by (.*)\.")


def coded(text: str, otherwise: str = "text") -> Json:
    """Return the sentence as a stored message. An unknown one keeps its words, under `otherwise`."""
    if text in _CODES:
        return _message(_CODES[text])
    if match := _ALL_SCORES_ZERO.fullmatch(text):
        return _message("all-scores-zero", column=match[1])
    if match := _ROWS_FILTERED.fullmatch(text):
        kept, total = (int(count.replace(",", "")) for count in match.group(1, 2))
        return _message("rows-filtered", kept=kept, total=total, columns=match[3].split(", "))
    return _message(otherwise, text=text)


def code_itinerary(itinerary: Json) -> None:
    """Replace every sentence in the itinerary with a message, and every breach with a violation."""
    tours = itinerary["tours"]
    # The warnings have a sentence for each breach, in this order, which ends with the breach's words.
    endings = deque(f" {breach['text']}." for tour in tours for breach in tour["breaches"])
    endings.extend(itinerary["breaches"])
    warnings = []
    for number, text in enumerate(itinerary["warnings"]):
        if number == 0 and itinerary["status"] == "infeasible":
            warnings.append(coded(text, "no-plan-text"))
        elif endings and text.endswith(endings[0]):
            endings.popleft()
            warnings.append(_message("violation-text", text=text))
        else:
            warnings.append(coded(text))
    itinerary["warnings"] = warnings
    itinerary["breaches"] = [_message("violation-text", text=t) for t in itinerary["breaches"]]
    for tour in tours:
        tour["breaches"] = [_violation(breach) for breach in tour["breaches"]]
        for stop in tour["stops"]:
            stop["notes"] = [coded(text) for text in stop["notes"]]


def _violation(breach: Json) -> Json:
    """Return the breach with its kind. Only for overtime did version 1 store an amount."""
    text = breach["text"]
    if breach["index"] is not None:
        kind = "window"
    elif "its break" in text:
        kind = "late-break"
    elif text == "has a leg on which nothing runs by then":
        kind = "no-way"
    else:
        kind = "overtime"
    words = _message("violation-text", text=text)
    return {"kind": kind, "index": breach["index"], "amount": breach["overrun"], "text": words}


def _message(code: str, **data: object) -> Json:
    return {"code": code, "data": data}
