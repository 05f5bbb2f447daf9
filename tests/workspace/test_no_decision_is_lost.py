"""Random sessions, checked against a plain record of what the user has decided.

The record knows each place by a key in its category, which the product never matches places by.
"""

import copy
import datetime as dt
import random
from dataclasses import dataclass, field, replace

import pytest
from editing import Hands, settle, told

from toplanner import InputError, Place
from toplanner.readers.draft import Draft
from toplanner.workspace.editing import edits, place_edits
from toplanner.workspace.session import BrowserSession

NAMES = [
    "Clock Tower", "Old Mint", "Salt Market", "River Baths", "Glass Museum", "North Gate",
    "Rose Garden", "Cafe", "Cafe", "Weavers Hall", "Iron Bridge", "Print Works", "Abbey Ruins",
    "Observatory", "Puppet Theatre", "Herb Nursery", "Lime Kiln", "Ferry House", "Town Cemetery",
    "Windmill", "Tram Depot", "Sculpture Walk",
]  # fmt: skip
CELLS = ("role", "day", "booked_at", "kept_on", "score", "note")


@dataclass
class Decided:
    cells: dict = field(default_factory=dict)
    deleted: set = field(default_factory=set)
    added: set = field(default_factory=set)
    tmax: float = 300.0


class User:
    def __init__(self, seed, start_server):
        self.rng, self.start_server = random.Random(seed), start_server
        spots = self.rng.sample([(a, b) for a in range(8) for b in range(8)], len(NAMES))
        self.world = {
            f"k{k}": Place(name, (50 + a / 400, 10 + b / 250), self.rng.randint(1, 9), 40.0)
            for k, (name, (a, b)) in enumerate(zip(NAMES, spots, strict=True))
        }
        self.listed = list(self.world)[:13]
        self.tab = BrowserSession(start_server(), "browser")
        self.tab.edit(edits.option("time_limit", 0.5))
        self.tab.edit(edits.setting("tmax", 300.0))
        self.tab.open_file(self.file())
        self.tab.read_again(self.tab.space.draft, keep={"town": ["Here"]}, columns={"score": "fun"})
        self.decided, self.trip_id = Decided(), self.tab.trip_id
        self.by_revision = {self.revision: Decided()}
        self.first_revision = self.revision
        settle(self.tab)

    @property
    def revision(self):
        return self.tab.space.history.revisions.revision

    def file(self):
        rows = [
            "name,lat,lon,rating,fun,visit,category,town,role",
            "Inn,50.009,10.015,0,0,0,inn,Here,start",
        ]
        for key in self.listed:
            p = self.world[key]
            rows.append(f"{p.name},{p.position[0]},{p.position[1]},77,{p.score},40,{key},Here,")
        rows += [f"Far {n},52,{n},77,1,40,far,Away," for n in range(3)]
        return Draft("\n".join(rows).encode(), "list")

    def places(self):
        return {p.category: p for p in self.tab.space.trip.places if p.category != "inn"}

    def label(self, place):
        places = self.tab.space.trip.places
        return places.labels[places.index_by_id[place.id]]

    def pick(self, visited=None):
        shown = self.tab.space.shown
        stops = {shown.trip.places[index].category for index in shown.itinerary.visited}
        choices = [p for key, p in self.places().items() if visited in (None, key in stops)]
        return self.rng.choice(choices or list(self.places().values()))

    def decide(self, place, **cells):
        self.decided.cells.setdefault(place.category, {}).update(cells)

    def wish(self):
        place, role = self.pick(), self.rng.choice(["", "must", "skip"])
        self.tab.edit(place_edits.wish(place, role))
        self.decide(place, role=role)

    def book(self):
        place, time = self.pick(), dt.time(self.rng.randint(9, 13), 30)
        self.tab.edit(place_edits.booking(place, time, 1))
        self.decide(place, role="must", booked_at=time, day=place.day or 1, kept_on=None)
        return place

    def edit_cell(self):
        place, places = self.pick(), self.tab.space.trip.places
        cell = self.rng.choice([{"score": self.rng.randint(20, 30)}, {"note": "Ring twice"}])
        changed = places.with_change(places.index_by_id[place.id], **cell)
        self.tab.edit(place_edits.table(places, changed))
        self.decide(place, **cell)

    def delete_row(self):
        place, places = self.pick(), self.tab.space.trip.places
        if len(places) > 10:
            rest = replace(places, rows=tuple(p for p in places if p.id != place.id))
            self.tab.edit(place_edits.table(places, rest))
            self.decided.cells.pop(place.category, None)
            if place.category in self.decided.added:
                self.decided.added.remove(place.category)
            if place.category in {p.category for p in self.tab.space.history.state.origin.places}:
                self.decided.deleted.add(place.category)

    def add_place(self):
        known = {*self.listed, *self.places(), *self.decided.deleted}
        known |= {place.category for place in self.tab.space.history.state.origin.places}
        if key := next((key for key in self.world if key not in known), None):
            place = self.world[key]
            nearly = place.position[0] + 0.0001, place.position[1]
            Hands(self.tab).add_place(replace(place, category=key, position=nearly))
            self.decided.added.add(key)

    def move(self):
        place, day = self.pick(visited=True), self.rng.randrange(2)
        Hands(self.tab).move(self.label(place), day)
        if place.role == "skip":
            self.decided.cells[place.category].pop("role")
        if not place.day:
            self.decide(place, kept_on=day + 1)
        elif not place.booked_at:
            self.decide(place, day=day + 1)
        self.forget_optional(place)
        return place

    def bring_in(self):
        place = self.pick(visited=False)
        Hands(self.tab).bring_in(self.label(place))
        self.decided.cells.get(place.category, {}).pop("role", None)

    def forget_optional(self, place):
        """Bringing a place in makes it a must-see, which replaces an earlier "If it fits"."""
        if self.decided.cells.get(place.category, {}).get("role") == "":
            self.decided.cells[place.category].pop("role")

    def take_out(self):
        place = self.pick(visited=True)
        Hands(self.tab).take_out(self.label(place))
        self.decide(place, role="skip", kept_on=None)
        if not place.booked_at:
            self.decide(place, day=None)

    def change_hours(self):
        self.decided.tmax = self.rng.choice([240.0, 300.0, 360.0])
        self.tab.edit(edits.setting("tmax", self.decided.tmax))

    def upload(self):
        """A version with corrected spellings and positions, rows gone and new, in another order."""
        rng = self.rng
        for key in rng.sample(self.listed, 3):
            place, at = self.world[key], rng.randrange(1, len(self.world[key].name))
            spelled = NAMES[int(key[1:])]
            corrections = [
                {"name": spelled[:at] + "e" + spelled[at:]},
                {"name": spelled.upper()},
                {"position": (round(place.position[0] + 0.00005, 6), place.position[1])},
                {"score": rng.randint(1, 9)},
            ]
            self.world[key] = replace(place, **rng.choice(corrections))
        if rng.random() < 0.5:
            self.listed.remove(rng.choice(self.listed))
        self.listed += [key for key in self.world if key not in self.listed][: rng.randrange(3)]
        rng.shuffle(self.listed)
        self.tab.open_file(self.file())
        assert set(self.listed) - self.decided.deleted <= self.places().keys()

    def undo(self):
        if self.revision != self.first_revision:
            self.tab.undo()
            self.decided = copy.deepcopy(self.by_revision[self.revision])

    def redo(self):
        if self.tab.space.history.revisions.future:
            self.tab.redo()
            self.decided = copy.deepcopy(self.by_revision[self.revision])

    def reload(self):
        self.tab.space.planner.abandon()
        self.tab = BrowserSession(self.start_server(), "browser")
        self.tab.open(self.trip_id)

    def plan_again(self):
        self.tab.plan()

    def check_decisions(self, before):
        """Each decision holds, or the page has named its place. Then it counts as given up."""
        places, trip, said = self.places(), self.tab.space.trip, told(self.tab)
        assert (self.tab.trip_id, trip.settings.tmax) == (self.trip_id, self.decided.tmax)
        assert len(places) == len(trip.places) - 1, "a place is there twice"
        assert not places.keys() & {"far", *self.decided.deleted}
        assert all(place.score != 77 for place in places.values()), (
            "the chosen column was forgotten"
        )
        for key in self.decided.added - places.keys():
            assert key in self.ever_listed, "a place that was added by hand is gone"
            assert before[key].name in said
            self.decided.added.remove(key)
        for key, cells in list(self.decided.cells.items()):
            for name in [n for n in CELLS if n in cells]:
                if key not in places or getattr(places[key], name) != cells[name]:
                    assert not cells[name] or before[key].name in said, (key, name, said)
                    del cells[name]

    def check_plan(self, earlier, step, touched):
        shown = self.tab.space.shown
        assert shown.itinerary.tours, "the plan has disappeared"
        if self.tab.space.planner.failure:
            assert shown.itinerary.indices == earlier.itinerary.indices or step in ("undo", "redo")
            return
        assert shown.trip == self.tab.space.trip
        now, then = (
            [[plan.trip.places[i].category for i in day] for day in plan.itinerary.indices]
            for plan in (shown, earlier)
        )
        for key, cells in self.decided.cells.items():
            if cells.get("kept_on"):
                assert key in now[cells["kept_on"] - 1], "a moved stop has left its day"
        if step in ("undo", "redo", "plan_again"):
            return
        rebooked = {
            place.category
            for place in earlier.trip.places
            if place.booked_at != self.places().get(place.category, place).booked_at
        }
        for day, tour in enumerate(earlier.itinerary.tours):
            both = set(now[day]).intersection(then[day]) - rebooked - {touched and touched.category}
            if tour.arranged:
                assert [k for k in now[day] if k in both] == [k for k in then[day] if k in both]
                assert shown.itinerary.tours[day].arranged


STEPS = {
    "wish": 3, "book": 2, "edit_cell": 2, "delete_row": 1, "add_place": 1, "move": 4, "bring_in": 2,
    "take_out": 1, "change_hours": 1, "upload": 4, "undo": 2, "redo": 1, "reload": 2, "plan_again": 1,
}  # fmt: skip


@pytest.mark.parametrize("seed", range(6))
def test_no_decision_is_lost_unless_the_page_says_so(start_server, seed):
    user = User(seed, start_server)
    user.ever_listed = set(user.listed)
    for step in user.rng.choices(list(STEPS), list(STEPS.values()), k=40):
        before, earlier = user.places(), user.tab.space.shown
        user.tab.notices.clear()
        try:
            touched = getattr(user, step)()
        except InputError as error:
            pytest.fail(f"{step} was refused: {error}")
        user.ever_listed.update(user.listed)
        settle(user.tab)
        user.check_decisions(before)
        user.check_plan(earlier, step, touched)
        user.by_revision[user.revision] = copy.deepcopy(user.decided)
