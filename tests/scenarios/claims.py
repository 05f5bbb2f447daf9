"""Reads verdicts and recommendations word by word, and checks each claim against the plans.

It shares no code with the product's wording. A sentence that it does not know fails the test, so no
claim goes unchecked. Scenarios come as `Facts`, which are worked out here from their plans.
"""

import datetime as dt
import math
import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from toplanner import Status, solve

#: How often each kind of claim was checked.
seen = Counter()
WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
#: The opening hours that the cases use, with the weekdays on which they are closed.
HOURS = {"": [], "Tu-Su 09:00-18:00": [0], "We-Su 10:00-17:00": [0, 1], "16:00-19:00": []}

_PARTS = {
    "name": r"“[^”]+”",
    "names": r"(?:Each of )?“[^”]+”(?:(?:, | and )“[^”]+”)*(?: and \d+ more)?",
    "places": r"P\d+(?: ★)?(?:(?:, | and )P\d+(?: ★)?)*(?: and \d+ more)?",
    "gap": r"(?:under 1%|[\d,]+%|[\d,.]+) (?:more|less)",
    "number": r"[\d,]+(?:\.\d+)?",
    "time": r"\d+ h(?: \d\d)?|\d+ min",
    "chance": r"(?:over |under )?\d+%",
    "text": r"(?:[^.]|\.\d)+?",
}


@dataclass
class Facts:
    name: str
    trip: object
    plan: object
    day_cost: float | None = None
    night_cost: float | None = None

    @cached_property
    def best(self):
        """The true optimum, from a solve of its own."""
        found = solve(self.trip, threads=1, time_limit=600)
        assert found.status.proven or found.is_broken
        return found

    @property
    def is_sound(self):
        return bool(self.plan.tours) and not self.plan.is_broken and not self.is_pending

    @property
    def is_pending(self):
        return not self.plan.status.proven and (self.plan.borrowed or not self.plan.tours)

    @property
    def score(self):
        return round(self.plan.score, 9)

    @property
    def visited(self):
        return {stop.name for tour in self.plan.tours for stop in tour.stops}

    @property
    def top(self):
        return {self.trip.places[index].name for index in self.trip.top_places}

    @property
    def days(self):
        return self.trip.settings.tours

    @property
    def limits(self):
        return [self.trip.settings.limit(day) for day in range(self.days)]

    @property
    def cost(self):
        prices = [place.cost or 0 for place in self.trip.places if place.name in self.visited]
        places = self.trip.places
        stays = [count * places[places.index_of(name)].cost for name, count in self.stays]
        stays = stays or [self.night_cost or 0] * (self.days - 1)
        return sum(prices) + self.days * (self.day_cost or 0) + sum(stays)

    @property
    def stays(self):
        """Each place to sleep with its nights in a row."""
        nights = self.plan.nights if self.trip.settings.road_trip else ()
        return [(site.name, len(list(run))) for site, run in groupby(nights)]

    @property
    def on_time(self):
        return min(tour.on_time for tour in self.plan.tours if tour.on_time is not None)

    def closed_days(self, name):
        """The weekdays of the trip on which that place is closed."""
        hours, first = (
            self.trip.places[self.trip.places.index_of(name)].hours,
            self.trip.settings.date,
        )
        days = ((first + dt.timedelta(days=day)).weekday() for day in range(self.days))
        return [day for day in days if day in HOURS[hours]]

    def total(self, field):
        return sum(getattr(tour, field) or 0 for tour in self.plan.tours)

    def can_visit(self, name, **settings):
        """Whether any plan has that place, once all other must-sees are let go."""
        rows = [
            replace(p, role="must" if p.name == name else "" if p.role == "must" else p.role)
            for p in self.trip.places
        ]
        trip = replace(self.trip, places=replace(self.trip.places, rows=tuple(rows)))
        plan = solve(trip.with_settings(**settings), threads=1, time_limit=600)
        return (
            any(stop.name == name for tour in plan.tours for stop in tour.stops)
            and not plan.is_broken
        )


def number(text):
    return float(text.replace(",", "").lstrip("€"))


def minutes(text):
    hours, rest = re.fullmatch(r"(?:(\d+) h ?)?(\d+)?(?: min)?", text).groups()
    return 60 * int(hours or 0) + int(rest or 0)


def signed(amount, way):
    return amount if way == "more" else -amount


def check_gap(text, one, other):
    amount, way = text.rsplit(" ", 1)
    gap = one.score - other.score
    assert signed(1, way) * gap > 0
    if amount == "under 1%":
        assert abs(gap) < other.score / 100
    elif amount.endswith("%"):
        assert abs(number(amount[:-1]) - 100 * abs(gap) / other.score) <= 1
    else:
        assert abs(number(amount) - abs(gap)) < 0.01


def listed(text, owner):
    """The places in a list, and how many more it counts. Just the top places have a star."""
    found = re.findall(r"(P\d+)( ★)?", text)
    assert all(bool(star) == (name in owner.top) for name, star in found)
    more = re.search(r"(\d+) more$", text)
    return {name for name, _ in found}, int(more[1]) if more else 0


def check_only_in(text, one, other):
    names, more = listed(text, one)
    own = one.visited - other.visited
    assert names <= own
    assert len(names) + more == len(own)


def check_chance(text, facts):
    assert abs(number(re.sub(r"\D", "", text)) - 100 * facts.on_time) <= 5


def check_differences(text, one, other):
    """Of a list of what `one` takes beyond `other`."""
    for part in re.split(r", | and (?!night|visits)| \(", text.replace(")", "")):
        if found := re.fullmatch(r"(\d+) (more|fewer) days? and nights?", part):
            assert one.days - other.days == signed(int(found[1]), found[2])
        elif found := re.fullmatch(
            r"(.+) (more|less) (time in all|time a day|time on the go|travel|on the way)", part
        ):
            ours, theirs = (
                {
                    "time in all": sum(facts.limits),
                    "time a day": sum(facts.limits) / facts.days,
                    "time on the go": facts.total("duration"),
                    "travel": facts.total("travel"),
                    "on the way": facts.total("travel"),
                }[found[3]]
                for facts in (one, other)
            )
            assert abs(ours - theirs - signed(minutes(found[1]), found[2])) <= 0.5
        elif found := re.fullmatch(
            r"([\d.]+) km (more|less) (on foot|by bike|by car|of travel)", part
        ):
            gap = one.total("km") - other.total("km") - signed(number(found[1]), found[2])
            assert abs(gap) < (0.051 if number(found[1]) < 100 else 0.51)
        elif found := re.fullmatch(r"(€[\d,.]+) (more|less)( for (?:nights and )?visits)?", part):
            assert abs(one.cost - other.cost - signed(number(found[1]), found[2])) < 0.01
            assert bool(found[3]) == (one.day_cost is one.night_cost is None)
        elif found := re.fullmatch(r"(\d+) (more|fewer) changes? of hotel", part):
            ours, theirs = (max(len(facts.stays) - 1, 0) for facts in (one, other))
            assert ours - theirs == signed(int(found[1]), found[2])
        else:
            assert part == "longer days"
            assert max(one.limits) > max(other.limits)


def check_cause(places, cause, facts, other):
    names, _ = listed(places, facts)
    assert names <= other.visited - facts.visited
    settings, by_name = facts.trip.settings, {place.name: place for place in facts.trip.places}
    seen[re.sub(r"closed on .*", "closed on", cause)] += 1
    for name in names:
        if found := re.fullmatch(
            r"closed on (.+?)(?:, which leaves (\d) of the (\d) days)?", cause
        ):
            closed = facts.closed_days(name)
            assert {WEEKDAYS[day] for day in closed} == set(re.findall(r"(\w+day)s", found[1]))
            assert (int(found[2] or 0), int(found[3] or facts.days)) == (
                facts.days - len(closed),
                facts.days,
            )
            assert not found[2] or len(closed) > len(other.closed_days(name))
        elif cause == "used as the hotel rather than visited":
            assert name == facts.trip.start.name
        elif cause == "over the budget":
            spent = sum(by_name[visited].cost or 0 for visited in facts.visited)
            assert spent + by_name[name].cost > settings.budget
        elif found := re.fullmatch(r"(beyond|too far to add within) the limit on (.+)", cause):
            limit = {"distance": "max_km", "travel time": "max_travel"}[found[2]]
            assert getattr(settings, limit) is not None
            assert found[1] != "beyond" or not facts.can_visit(name, budget=None)
            assert facts.can_visit(name, budget=None, **{limit: None})
        elif cause == "skipped":
            assert by_name[name].role == "skip"
        else:
            assert not facts.can_visit(name, budget=None)
            lifted = {
                "within reach only at a quicker pace": {"pace": "packed"},
                "within reach only without the break": {"lunch": None},
                "within reach only on a locked day": {"days": ()},
                "out of reach in the time that there is": None,
                "not open long enough at the times when you could be there": None,
            }[cause]
            free = {"budget": None, "days": ()}
            assert lifted is None or facts.can_visit(name, **free | lifted)


class Reader:
    """Goes through a text. `it` is the scenario that is spoken of, and `rival` what it is set against."""

    def __init__(self, scenarios, it, rival=None):
        self.all = {f"“{facts.name}”": facts for facts in scenarios}
        self.it, self.rival, self.chosen = it, rival, None

    def read(self, text):
        while text:
            for pattern, check in _CLAIMS:
                if found := pattern.match(text):
                    seen[check.__name__] += 1
                    check(self, *found.groups())
                    text = text[found.end() :].lstrip()
                    break
            else:
                raise AssertionError(f"No check knows this claim: {text}")

    def each(self, names):
        return [self.all[name] for name in re.findall(_PARTS["name"], names)]

    def turn_to(self, name):
        """Of a pair, make that one the subject, and return both."""
        self.it = self.all[name]
        (self.rival,) = (facts for facts in self.all.values() if facts is not self.it)
        return self.it, self.rival


_CLAIMS = []


def claim(template):
    """`<gap>` in a template captures a part of that kind."""
    pattern = re.sub(r"<(\w+)>", lambda found: f"({_PARTS[found[1]]})", template)

    def register(check):
        _CLAIMS.append((re.compile(pattern + r"\.(?= |$)"), check))
        return check

    return register


def claim_names():
    return {check.__name__ for _, check in _CLAIMS}


# Verdicts on two scenarios


@claim("Choose <name>")
def choose(reader, name):
    reader.chosen, _ = reader.turn_to(name)
    assert reader.chosen.is_sound


@claim("It scores <gap>(?:, with <text>)?")
def scores_more(reader, gap, fewer):
    check_gap(gap, reader.it, reader.rival)
    assert gap.endswith("more")
    assert reader.it.days <= reader.rival.days
    assert sum(reader.it.limits) <= sum(reader.rival.limits)
    if fewer:
        check_differences(fewer, reader.it, reader.rival)


@claim("It needs <text>, (?:and is worth that:|(but its days are shorter), and) it scores <gap>")
def is_worth_it(reader, size, shorter, gap):
    assert not shorter or max(reader.it.limits) < max(reader.rival.limits)
    check_differences(size, reader.it, reader.rival)
    check_gap(gap, reader.it, reader.rival)
    assert gap.endswith("more")


@claim("<name> needs <text>, and buys (almost nothing|too little) for that: it scores only <gap>")
def is_not_worth_it(reader, name, size, how_much, gap):
    one, other = reader.turn_to(name)
    check_differences(size, one, other)
    check_gap(gap, one, other)
    assert (how_much == "almost nothing") == (one.score < 1.05 * other.score)


@claim(
    r"(?:Both have (\d+) places?|(?:It|<name>) has (\d+) places? against (\d+))"
    r"(?:, and (?:(?:it|<name>) has )?(\w+) of the top (\d+) against (\d+))?"
)
def counts_places(reader, both, name, ours, theirs, late_name, top, size, their_top):
    # With no name, a reader takes it to be about the one that was chosen.
    one, other = reader.turn_to(name or late_name or f"“{reader.chosen.name}”")
    assert (int(both or ours), int(both or theirs)) == (len(one.visited), len(other.visited))
    if top:
        assert int(size) == len(one.top) == len(other.top)
        assert int(size if top == "all" else top) == len(one.visited & one.top)
        assert int(their_top) == len(other.visited & other.top)


@claim(r"Both have the same score(?:\. It needs <text>)?, but <name> needs <text>")
def breaks_a_tie(reader, more_days, name, saving):
    one, other = reader.turn_to(name)
    assert bool(more_days) == (other.days > one.days)
    if more_days:
        check_differences(more_days, other, one)
    assert one.score == other.score
    check_differences(saving, one, other)


@claim("These two are equally good: they have the same score")
def ties(reader):
    one, other = reader.all.values()
    assert (one.score, one.days, sum(one.limits)) == (other.score, other.days, sum(other.limits))


@claim(
    r"It is safer: its tightest day is <chance> likely to end on time\. "
    r"<name> scores (the same|.+?), but its tightest day is <chance> likely to end on time"
)
def is_safer(reader, ours, name, gap, theirs):
    risky, safe = reader.turn_to(name)
    check_chance(ours, safe)
    check_chance(theirs, risky)
    assert safe.on_time > risky.on_time
    if gap == "the same":
        assert risky.score == safe.score
    else:
        check_gap(gap, risky, safe)


@claim(
    "These two do not score places in the same way, so their scores cannot be compared. Go by the places"
)
def has_two_scales(reader):
    one, other = (facts.trip.settings for facts in reader.all.values())
    assert (one.favour, one.weights) != (other.favour, other.weights)


@claim("There is no verdict yet")
def is_open(reader):
    assert any(facts.is_pending for facts in reader.all.values())


@claim("Neither of these works")
def neither_works(reader):
    assert not any(facts.is_sound or facts.is_pending for facts in reader.all.values())


@claim("Both visit the same places")
def same_places(reader):
    one, other = reader.all.values()
    assert one.visited == other.visited


@claim("Only <name> has <places>")
def only_in(reader, name, places):
    check_only_in(places, *reader.turn_to(name))


@claim("<name> keeps every place of <name>")
def keeps_all(reader, larger, smaller):
    assert reader.all[larger].visited > reader.all[smaller].visited


@claim("Compared with <name>, <name> takes <text>")
def price(reader, other, one, text):
    check_differences(text, reader.all[one], reader.all[other])


@claim(r"<name> goes about <number> km [a-z ]+ instead of about <number> km [a-z ]+")
def goes_another_way(reader, name, ours, theirs):
    one, other = reader.turn_to(name)
    assert abs(one.total("km") - number(ours)) < 0.051
    assert abs(other.total("km") - number(theirs)) < 0.051


@claim(
    r"<name> scores more only because it visits <places>, where <name> stays\. Go by the other places"
)
def wins_by_a_hotel(reader, name, places, _):
    one, other = reader.turn_to(name)
    assert listed(places, one)[0] == {other.trip.start.name} <= one.visited
    assert 0 < one.score - other.score <= one.trip.objective_score(other.trip.start.index)


@claim("In <name>, the nights are spent at <text>")
def names_the_stays(reader, name, text):
    found = re.findall(r"(H\d)(?: \((\d) nights\))?", text)
    assert [(hotel, int(count or 1)) for hotel, count in found] == reader.all[name].stays


@claim("No place fits into any plan")
def nothing_fits(reader):
    assert not any(facts.visited for facts in reader.all.values() if facts.is_sound)


@claim("In <name>, <places> (?:is|are) <text>")
def cause(reader, name, places, text):
    check_cause(places, text, *reader.turn_to(name))


@claim("<name> spends <time> on lunch, and no day of <name> has a break")
def lunch(reader, one, time, other):
    pauses = [tour.pause for tour in reader.all[one].plan.tours if tour.pause]
    assert minutes(time) == round(sum(pause.end - pause.begin for pause in pauses)) > 0
    assert not any(tour.pause for tour in reader.all[other].plan.tours)


@claim("The settings of <name> differ from those of <name>")
def settings_differ(reader, one, _):
    reader.turn_to(one)
    assert reader.it.trip != reader.rival.trip


@claim(
    r"(Number of days|Time per day|Start|First day|Pace|Budget|Limit on distance|"
    r"Limit on travel time|Way of travelling|Aim of the plan|Days that differ|Shortest stay|"
    r"Moving on): <text> instead of <text>"
)
def setting(reader, label, *texts):
    for text, facts in zip(texts, (reader.it, reader.rival), strict=True):
        settings, date = facts.trip.settings, facts.trip.settings.date
        if label == "Time per day":
            assert minutes(text) == settings.tmax
            continue
        assert {
            "Number of days": str(settings.tours),
            "Start": facts.trip.start.name,
            "First day": date and f"{date.day} {date:%b %Y}",
            "Pace": settings.pace,
            "Budget": "none" if settings.budget is None else f"€{settings.budget:g}",
            "Limit on distance": f"{settings.max_km:.1f} km" if settings.max_km else "none",
            "Limit on travel time": {None: "none", 30: "30 min", 60: "1 h"}[settings.max_travel],
            "Way of travelling": "by bike at 15" if settings.speed else "on foot at 4.5",
            "Shortest stay": "1 night" if settings.min_nights == 1 else "the whole trip",
            "Moving on": "yes" if settings.road_trip else "no",
            "Aim of the plan": "top" if settings.favour == "highlights" else "many",
        }[label] in text


@claim("Both plans are proven to be the best possible, so their scores are final")
def both_proven(reader):
    assert all(facts.score == round(facts.best.score, 9) for facts in reader.all.values())


@claim(
    "It is certain that <name> scores more: it has <number>, and no plan for <name> can score above <number>"
)
def is_certain(reader, one, score, other, bound):
    assert abs(number(score) - reader.all[one].score) < 0.01
    assert reader.all[other].best.score <= number(bound) + 1e-9
    assert reader.all[other].best.score < reader.all[one].score


@claim(
    "It is not certain which can score more: <name> has <number>, and a better plan for "
    "<name> might reach <number>"
)
def is_uncertain(reader, one, score, other, bound):
    assert abs(number(score) - reader.all[one].score) < 0.01
    assert number(bound) >= reader.all[other].plan.bound - 1e-6 >= reader.all[one].score - 2e-6


@claim("It is not certain which can score more, because a better plan for <name> may exist")
def has_no_bound(reader, name):
    assert reader.all[name].plan.bound is None


@claim("The tie is not certain, because a better plan may exist")
def is_uncertain_tie(reader):
    one, other = reader.all.values()
    assert one.score == other.score
    assert not (one.plan.status.proven and other.plan.status.proven)


# Scenarios with no plan to go by. What follows such a claim is the plan's own message.


@claim(r"<names> has no plan\. (.+?)(?=\.(?: “| The settings|$))")
def has_no_plan(reader, names, text):
    for facts in reader.each(names):
        assert facts.best.status is Status.INFEASIBLE
        assert f"{text}." in facts.plan.warnings


@claim(r"<names> breaks a rule\. (.+?)(?=\.(?: “| The settings|$))")
def breaks_a_rule(reader, names, text):
    for facts in reader.each(names):
        assert facts.plan.is_broken
        if found := re.fullmatch(r"Day (\d) ends (.+) late", text):
            day = int(found[1]) - 1
            assert abs(facts.plan.tours[day].duration - facts.limits[day] - minutes(found[2])) <= 1


@claim("<names> has not been planned yet")
def is_pending(reader, names):
    assert all(facts.is_pending for facts in reader.each(names))


# Recommendations. Here `it` is the recommended scenario.


@claim(
    r"It has (\d+) places?(?:, with (\w+) of the top (\d+))?"
    r"(?:, and costs (€[\d,.]+?) (?:in all|for (?:nights and )?visits))?"
)
def describes_the_best(reader, places, top, size, cost):
    best = reader.it
    assert int(places) == len(best.visited)
    assert not top or (int(size if top == "all" else top), int(size)) == (
        len(best.visited & best.top),
        len(best.top),
    )
    assert not cost or abs(number(cost) - best.cost) < 0.01


@claim(r"All (\d+) have a score of <number>")
def all_tie(reader, count, score):
    assert int(count) == len(reader.all)
    assert all(f.is_sound and abs(f.score - number(score)) < 0.01 for f in reader.all.values())


@claim("Its tightest day is <chance> likely to end on time")
def is_punctual(reader, chance):
    check_chance(chance, reader.it)


@claim(
    "It has the highest score(, and no other scenario could reach that with any plan| of "
    "the plans that were found)"
)
def leads(reader, how):
    for other in (facts for facts in reader.all.values() if facts is not reader.it):
        assert not other.plan.tours or other.score < reader.it.score
        assert "any plan" not in how or not other.best.tours or other.best.score < reader.it.score


@claim("None of the other plans scores more")
def is_not_behind(reader):
    assert all(facts.score <= reader.it.score for facts in reader.all.values() if facts.plan.tours)


@claim("<names> adds (no place|.+?), but scores only <gap> for <text>")
def adds_too_little(reader, names, places, gap, size):
    for other in reader.each(names):
        check_only_in(places, other, reader.it)
        check_gap(gap, other, reader.it)
        check_differences(size, other, reader.it)


@claim(
    "<names> (?:adds (no place|P.+?) and scores <gap>|has the same score), but its "
    "tightest day is <chance> likely to end on time"
)
def is_too_risky(reader, names, places, gap, chance):
    for other in reader.each(names):
        check_chance(chance, other)
        assert other.on_time < reader.it.on_time
        if gap:
            check_only_in(places, other, reader.it)
            check_gap(gap, other, reader.it)
        else:
            assert other.score == reader.it.score


@claim("<names> (?:has the same score(?: with <text>)?, but needs <text>|is just as good)")
def is_level(reader, names, fewer, extra):
    for other in reader.each(names):
        assert other.score == reader.it.score
        for text in filter(None, [fewer, extra]):
            check_differences(text, other, reader.it)


@claim(r"<names> (?:(saves .+?|has shorter days.*?), but )?scores <gap>(?:, and loses <places>)?")
def is_behind(reader, names, saving, gap, places):
    reader.rival = reader.each(names)
    for other in reader.rival:
        check_gap(gap, other, reader.it)
        check_only_in(places or "", reader.it, other)
        if saving:
            extra = (
                saving.removeprefix("saves ").replace("has shorter", "longer").replace(" less", "")
            )
            extra = re.sub(r"(€[\d,.]+|^\d+(?= day))", r"\1 more", extra)
            extra = re.sub(r"(\d+) (?=changes? of hotel)", r"\1 more ", extra)
            extra = re.sub(" (in all|a day)", r" more time \1", extra)
            extra = re.sub(" (on foot|on the way)", r" more \1", extra)
            check_differences(extra, reader.it, other)


@claim("There, <places> (?:is|are) <text>")
def cause_of_loss(reader, places, text):
    for other in reader.rival:
        check_cause(places, text, other, reader.it)


@claim(
    r"A better plan may exist for (?:each scenario|(\d+) of the (\d+) scenarios)"
    r"(?:, but none here is more than <number>% below the best possible)?"
)
def doubt(reader, count, total, percent):
    open_ones = [f for f in reader.all.values() if f.is_sound and not f.plan.status.proven]
    assert (int(count or len(reader.all)), int(total or len(reader.all))) == (
        len(open_ones),
        len(reader.all),
    )
    for facts in open_ones if percent else ():
        assert 100 * (1 - facts.score / facts.best.score) <= number(percent) + 1e-9


@claim(
    r"(\d+) of the (\d+) scenarios (?:has|have) not been planned yet, and (?:is|are) left out of this"
)
def counts_pending(reader, count, total):
    assert (int(count), int(total)) == (
        sum(f.is_pending for f in reader.all.values()),
        len(reader.all),
    )


@claim(r"Going from (\d+) to (\d+) days (?:adds nothing to the score|gives <text>)")
def extra_day(reader, few, many, gains):
    line = {
        f.days: f
        for f in reader.all.values()
        if f.trip.settings.tmax == reader.it.trip.settings.tmax
    }
    small, large = reader.rival = line[int(few)], line[int(many)]
    assert small.is_sound
    assert large.is_sound
    assert gains or large.score <= small.score
    for part in re.split(", | and ", gains) if gains else ():
        if found := re.fullmatch(r"(\d+) more places?", part):
            assert int(found[1]) == len(large.visited) - len(small.visited)
        elif found := re.fullmatch(r"(\d+) more of the top \d+", part):
            assert int(found[1]) == len(large.visited & large.top) - len(small.visited & small.top)
        else:
            check_gap(part.removesuffix(" score"), large, small)


@claim(r"It costs (€[\d,.]+ \w+)(?:, or (€[\d,.]+) for each added place)?")
def cost_of_extra_day(reader, extra, each):
    small, large = reader.rival
    check_differences(extra, large, small)
    if each:
        share = (large.cost - small.cost) / (len(large.visited) - len(small.visited))
        assert math.isclose(number(each), share, abs_tol=0.5)
