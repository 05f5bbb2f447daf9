"""Finds changes that make an impossible trip possible. Each is offered only with a plan as proof."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from toplanner import wording
from toplanner.hours.schedule import DAY
from toplanner.plan import Tours
from toplanner.problem import MAX_TOURS
from toplanner.trips.model.nights import can_have_towns, night_price, uses_towns
from toplanner.trips.model.road_defaults import may_move_on, on_the_road
from toplanner.trips.model.settings import IN_HAND, Evening, minutes
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.trips.planning.conflicts import (
    RuleKind,
    TripRule,
    break_name,
    rules_of,
    without_rules,
)
from toplanner.trips.planning.feasibility import Feasibility
from toplanner.trips.rules.day_limits import day_limit_texts
from toplanner.trips.rules.limits import limits_of

#: The kinds of rule that may be given up, in the order in which that is offered.
_CONCESSIONS = (
    RuleKind.STAY,
    RuleKind.NIGHT,
    RuleKind.LOCK,
    RuleKind.WHEN,
    RuleKind.GROUP,
    RuleKind.DAY,
    RuleKind.BOOKING,
    RuleKind.VISIT,
    RuleKind.BREAK,
    RuleKind.HOURS,
)
#: The kinds of rule whose end is offered as the last of their adjustments.
_ADJUSTED = (RuleKind.LIMIT, RuleKind.DAY_LIMIT, RuleKind.PACE)
#: Of the remedies that give up something about one place, so many of a kind are offered.
MOST_OF_A_KIND = 2
#: A change to try: what to call it, and the trip after it.
Change = tuple[str, Trip]


@dataclass(frozen=True)
class Remedy:
    """A change that makes the trip possible."""

    #: What to do, as the words on a button.
    text: str
    trip: Trip
    #: Stops that keep every rule of the changed trip.
    plan: Tours


class RemedySearch:
    """Tries changes to the rules that clash. Those that give up least come first."""

    def __init__(
        self, trip: Trip, conflict: list[TripRule], check: Callable[[Trip], Feasibility]
    ) -> None:
        self._trip, self._conflict, self._check = trip, conflict, check
        self._kinds, self._noun = {rule.kind for rule in conflict}, tour_noun(trip)

    def adjustments(self) -> Iterator[Remedy]:
        """Yield the smallest change that works of each setting, such as lunch or the days' length."""
        yield from filter(None, map(self._least, self._series_of_changes()))

    def concessions(self) -> Iterator[Remedy]:
        """Yield the remedies that move a booking, or give up one rule."""
        for kind in _CONCESSIONS:
            if kind is RuleKind.BOOKING:
                yield from islice(filter(None, self._rebookings()), MOST_OF_A_KIND)
            tried = (self._tried(self._giving_up([r])) for r in self._conflict if r.kind is kind)
            yield from islice(filter(None, tried), MOST_OF_A_KIND)

    def _tried(self, change: Change) -> Remedy | None:
        plan = self._check(change[1]).plan
        return None if plan is None else Remedy(*change, plan)

    def _least(self, changes: Sequence[Change]) -> Remedy | None:
        """Return the first that works of ever larger changes, which is found by bisection."""
        low, high = 0, len(changes) - 1
        best = self._tried(changes[high]) if changes else None
        while best and low < high:
            middle = (low + high) // 2
            if found := self._tried(changes[middle]):
                best, high = found, middle
            else:
                low = middle + 1
        return best

    def _series_of_changes(self) -> Iterator[list[Change]]:
        """Yield series of ever larger changes to one setting."""
        trip, settings = self._trip, self._trip.settings
        if RuleKind.BREAK in self._kinds:
            yield from self._other_breaks()
            if not trip.plans_meals:
                yield [
                    ("Plan meals around tickets and long visits", trip.with_settings(meals=True))
                ]
        if RuleKind.PACE in self._kinds:
            quicker = [pace for pace in reversed(IN_HAND) if IN_HAND[pace] < IN_HAND[settings.pace]]
            yield [(f"Choose the {pace} pace", trip.with_settings(pace=pace)) for pace in quicker]
        for rule in self._conflict:
            if rule.kind is RuleKind.LIMIT:
                yield list(self._other_limits(rule))
            elif rule.kind is RuleKind.DAY_LIMIT:
                yield [*self._higher_day_limits(rule), self._giving_up([rule])]
        if RuleKind.TIME in self._kinds:
            yield list(self._other_nights())
            yield from self._other_evenings()
            yield list(self._longer_days())
            yield list(self._earlier_days())
        required = [index for index in trip.candidates if trip.is_required(index)]
        most = max(
            [settings.tours + 1 + len(required) // 2, *(trip.day_of(i) or 0 for i in required)]
        )
        if trip.moves_on:  # The way itself may need several more days.
            most += settings.tours + 8
        yield [
            (f"Plan for {wording.count(count, self._noun)}", trip.with_settings(tours=count))
            for count in range(settings.tours + 1, min(most, MAX_TOURS) + 1)
        ]

    def _other_nights(self) -> Iterator[Change]:
        """Yield a road trip for one that covers a whole region, or else more places to sleep."""
        trip = self._trip
        if trip.settings.tours > 1 and not trip.moves_on and may_move_on(trip):
            yield "Move on during the trip", trip.with_settings(road_trip=True)
            if (by_car := on_the_road(trip)).speed != trip.speed:
                yield f"Move on during the trip, by car at {by_car.speed:g} km/h", by_car
        elif trip.nights and can_have_towns(trip) and not uses_towns(trip):
            yield "Let the planner suggest towns to sleep in", trip.with_settings(towns=True)

    def _other_breaks(self) -> Iterator[list[Change]]:
        trip, name, lunch = self._trip, break_name(self._trip), self._trip.settings.lunch
        assert lunch
        spare = DAY - (minutes(lunch.before) - minutes(lunch.after)) % DAY
        steps = [step for step in range(15, 181, 15) if step < spare]
        later = [replace(lunch, before=_shifted(lunch.before, step)) for step in steps]
        earlier = [replace(lunch, after=_shifted(lunch.after, -step)) for step in steps]
        shorter = [
            replace(lunch, length=length) for length in (45.0, 30.0) if length < lunch.length
        ]
        for breaks, text in (
            (later, "Let {0} end as late as {1.before:%H:%M}"),
            (earlier, "Let {0} begin as early as {1.after:%H:%M}"),
            (shorter, "Shorten {0} to {1.length:g} min"),
        ):
            yield [(text.format(name, other), trip.with_settings(lunch=other)) for other in breaks]

    def _other_limits(self, rule: TripRule) -> Iterator[Change]:
        trip, limit = self._trip, limits_of(self._trip)[rule.subject]
        name, category = limit.setting
        values: Sequence[float] = (
            range(int(limit.low + limit.used) - 1, 0, -1)[-50:] if limit.low > 0 else []
        )
        if math.isfinite(limit.high):
            locked = (
                i for day in trip.settings.days for i in map(trip.places.find, day.stops or ())
            )
            given = {
                *filter(trip.is_required, trip.candidates),
                *(i for i in locked if i is not None),
            }
            needed = limit.total(given)
            values = [math.ceil(needed + limit.used)] if math.ceil(needed) > limit.high else []
            if name == "budget" and trip.nights:
                dearest = max(night_price(trip, site) or 0 for site in (None, *trip.hotels))
                first, step = math.ceil(needed + limit.used), math.ceil(dearest / 10) or 1
                amounts = range(first, first + step * (10 * len(trip.nights) + 1), step)
                values = [amount for amount in amounts if amount > limit.high + limit.used]
        for value in values:
            if name == "budget":
                text = f"Raise the budget to {wording.money(value, trip.places.currency)}"
            else:
                text = f"Ask for {name.replace('_', ' ')} {value} of {category}"
            yield text, replace(trip, settings=trip.settings.with_limit(name, category, value))
        yield self._giving_up([rule])

    def _higher_day_limits(self, rule: TripRule) -> Iterator[Change]:
        trip, name = self._trip, list(day_limit_texts(self._trip))[rule.subject]
        old = getattr(trip.settings, name)
        least = 0.5 if name == "max_km" else 10
        step = least * max(1, round(old / least / 20))
        for count in range(1, 41):
            changed = trip.with_settings(**{name: (old // step + count) * step})
            yield f"Allow {day_limit_texts(changed)[name].removeprefix('the limit of ')}", changed

    def _other_evenings(self) -> Iterator[list[Change]]:
        """Yield an evening outing for a trip that has none, and else ever longer ones."""
        trip, evening = self._trip, self._trip.in_force.evening
        if trip.planar or trip.settings.plain or trip.settings.tours > MAX_TOURS // 2:
            return
        if evening is None:
            yield [("Add an evening outing", trip.with_settings(evening=Evening()))]
            return
        steps = [step for step in range(30, 181, 30) if evening.length + step <= 12 * 60]
        earlier = (replace(evening, start=_shifted(evening.start, -step)) for step in steps)
        later = (replace(evening, end=_shifted(evening.end, step)) for step in steps)
        for evenings, text in (
            (earlier, "Begin the evening at {0.start:%H:%M}"),
            (later, "Let the evening last until {0.end:%H:%M}"),
        ):
            yield [(text.format(other), trip.with_settings(evening=other)) for other in evenings]

    def _longer_days(self) -> Iterator[Change]:
        trip, day = self._trip, self._only_day
        longest = max(
            map(trip.settings.limit, range(trip.settings.tours) if day is None else [day])
        )
        step = 10 ** math.floor(math.log10(longest or 10) - 1) if trip.planar else 30
        for extra in (step * count for count in range(1, 100 if trip.planar else 21)):
            if trip.planar or longest + extra <= max(18 * 60, 2 * longest):
                text = f"Make {self._days_named} longer by {wording.duration(extra, trip.planar)}"
                yield text, _with_more_time(trip, day, extra, at_start=False)

    def _earlier_days(self) -> Iterator[Change]:
        trip, day = self._trip, self._only_day
        first = min(map(trip.departure, range(trip.settings.tours) if day is None else [day]))
        for extra in () if trip.planar else range(30, int(min(first, 6 * 60)) + 1, 30):
            text = f"Begin {self._days_named} earlier by {wording.duration(extra)}"
            yield text, _with_more_time(trip, day, extra, at_start=True)

    @cached_property
    def _only_day(self) -> int | None:
        """The day, from 0, that all places in the clash are fixed to, if the trip has others too."""
        visits = (rule.subject for rule in self._conflict if rule.kind is RuleKind.VISIT)
        days, count = set(map(self._trip.day_of, visits)), self._trip.settings.tours
        day = days.pop() if len(days) == 1 else None
        return day - 1 if day and count > 1 and day <= count else None

    @property
    def _days_named(self) -> str:
        if self._only_day is not None:
            return f"{self._noun} {self._only_day + 1}"
        return f"{'each' if self._trip.settings.tours > 1 else 'the'} {self._noun}"

    def _rebookings(self) -> Iterator[Remedy | None]:
        """Yield, for each booking that clashes, the nearest other time that works."""
        trip = self._trip
        for index in (rule.subject for rule in self._conflict if rule.kind is RuleKind.BOOKING):
            booked, name = trip.places[index].booked_at, self._name(index)
            assert booked
            times = (
                _shifted(booked, way * step) for step in (15, 30, 60, 90, 120) for way in (-1, 1)
            )
            changes = (
                (
                    f"Book {name} at {time:%H:%M} instead",
                    replace(trip, places=trip.places.with_change(index, booked_at=time)),
                )
                for time in times
            )
            to_come = (change for change in changes if not change[1].is_missed(index))
            yield next(filter(None, map(self._tried, to_come)), None)

    def giving_up_several(self) -> Remedy | None:
        """Give up every rule that can be, and take back each one that still leaves a plan."""
        kinds = {
            RuleKind.VISIT,
            RuleKind.LOCK,
            RuleKind.BREAK,
            RuleKind.STAY,
            RuleKind.NIGHT,
            *_ADJUSTED,
        }
        rules = [rule for rule in rules_of(self._trip) if rule.kind in kinds]
        # The settings are taken back first, then the bookings, then the best places.
        rules.reverse()
        rules.sort(
            key=lambda r: (
                r.kind is RuleKind.VISIT,
                r.kind is RuleKind.VISIT and not self._trip.booked_at(r.subject),
            )
        )
        given_up, best = rules, self._tried(self._giving_up(rules))
        for rule in rules:
            fewer = [other for other in given_up if other != rule]
            if best is None:
                break
            if fewer and (found := self._tried(self._giving_up(fewer))):
                given_up, best = fewer, found
        is_offered = len(given_up) == 1 and given_up[0].kind in _ADJUSTED
        return None if is_offered else best

    def _giving_up(self, rules: list[TripRule]) -> Change:
        trip, optional = self._trip, [rule.subject for rule in rules if rule.kind is RuleKind.VISIT]
        parts = [self._words_for(rule) for rule in rules if rule.kind is not RuleKind.VISIT]
        if optional:
            names = wording.listing(map(self._name, optional), 5)
            parts.append(f"visit {names} only if {'it fits' if len(optional) == 1 else 'they fit'}")
        text = ", and ".join(parts)
        return text[:1].upper() + text[1:], without_rules(trip, rules)

    def _words_for(self, rule: TripRule) -> str:
        match rule.kind:
            case RuleKind.PACE:
                return "choose the packed pace"
            case RuleKind.BREAK:
                return f"plan without {break_name(self._trip)}"
            case RuleKind.LIMIT:
                return f"do without {limits_of(self._trip)[rule.subject].text}"
            case RuleKind.DAY_LIMIT:
                return f"do without {list(day_limit_texts(self._trip).values())[rule.subject]}"
            case RuleKind.WHEN:
                return f"visit {self._name(rule.subject)} at any time of day"
            case RuleKind.GROUP:
                return f"take {self._name(rule.subject)} out of its group"
            case RuleKind.STAY:
                return "allow stays of one night"
            case RuleKind.NIGHT:
                return f"let the planner choose night {rule.subject}"
            case RuleKind.LOCK:
                return f"unlock {self._noun} {rule.subject + 1}"
            case RuleKind.DAY:
                return f"visit {self._name(rule.subject)} on any {self._noun}"
            case RuleKind.BOOKING:
                return f"drop the booked time of {self._name(rule.subject)}"
            case _:
                return f"treat {self._name(rule.subject)} as always open"

    def _name(self, index: int) -> str:
        return wording.excerpt(self._trip.places.labels[index])


def _with_more_time(trip: Trip, only: int | None, extra: float, at_start: bool) -> Trip:
    """Return the trip with one day or every day longer by `extra`, at its start or else at its end."""
    settings, shift = trip.settings, -extra if at_start else 0
    if only is not None:
        own = replace(settings.day(only), tmax=round(settings.limit(only) + extra, 9))
        if at_start:
            own = replace(own, day_start=_shifted(settings.leaves_at(only), shift))
        return trip.with_settings(days=settings.days_with(only, own))
    days = tuple(
        replace(
            day,
            tmax=None if day.tmax is None else round(day.tmax + extra, 9),
            day_start=day.day_start and _shifted(day.day_start, shift),
        )
        for day in settings.days
    )
    return trip.with_settings(
        tmax=round(settings.tmax + extra, 9),
        day_start=_shifted(settings.day_start, shift),
        days=days,
    )


def _shifted(time: dt.time, by: float) -> dt.time:
    return (dt.datetime.combine(dt.date(2000, 1, 2), time) + dt.timedelta(minutes=by)).time()
