"""Tells the places that are visited for lunch or for dinner from the sights."""

from __future__ import annotations

import re
from typing import Literal

from toplanner.trips.model.places import Place
from toplanner.trips.model.visit_times import MINUTES, kind_of

Meal = Literal["lunch", "dinner"]
RESTAURANT = "Restaurant"
#: A stop of fewer minutes, as for an ice cream, is no meal.
SHORTEST_MEAL = 30
#: The hours of the day in which a booking is taken for each meal.
_BOOKED: dict[Meal, range] = {"lunch": range(11, 16), "dinner": range(17, 24)}
_EATING = re.compile(
    r"(?i)\b(?:pizzeri|osteri|bistro|brasserie|gasthaus|gastst|wirtshaus|brauhaus|steakhouse|"
    r"taverna|izakaya|ramen|sushi|tapas|eatery|diner\b|dinner|lunch|eat\b)"
)


def is_restaurant(place: Place) -> bool:
    """Return whether the place's category, or else its name, says that one goes there to eat."""
    kind = kind_of(place.category, place.name)
    if kind in MINUTES or place.is_map_sight:
        return kind == RESTAURANT and not place.is_map_sight
    return bool(_EATING.search(place.category or place.name))


def meals_at(place: Place, restaurants_are_meals: bool) -> tuple[Meal, ...]:
    """Return the meals that a visit to the place can be, or nothing for a sight."""
    if place.when == "lunch" or place.when == "dinner":
        return (place.when,)
    if not (restaurants_are_meals and place.when in ("", "evening") and is_restaurant(place)):
        return ()
    if place.visit is not None and place.visit < SHORTEST_MEAL:
        return ()
    if place.booked_at:
        return tuple(meal for meal, hours in _BOOKED.items() if place.booked_at.hour in hours)
    return ("dinner",) if place.when else ("lunch", "dinner")
