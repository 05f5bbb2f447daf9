"""Edits of a tab's trip that name places by their labels, as a test would say them."""

from toplanner.workspace.editing import place_edits
from toplanner.workspace.plan_editor import PlanEditor


def place(tab, label):
    places = tab.space.trip.places
    return places[places.index_of(label)]


def wish(tab, label, role):
    return place_edits.wish(place(tab, label), role)


def told(tab):
    return " ".join(notice.text for notice in tab.notices.to_show())


def settle(tab):
    """Does what drawing the Plan page does, and waits for the solve."""
    planner = tab.space.planner
    tab.space.rechecks.check_plan()
    planner.keep_up()
    while (job := planner.job) and job.wait() and job is not planner.job:
        pass
    assert not (job and job.error), job.error
    return tab.space.shown


def days(tab):
    shown = settle(tab)
    return [[shown.trip.places.labels[index] for index in day] for day in shown.itinerary.indices]


class Hands(PlanEditor):
    def move(self, label, day, before=None):
        super().move(self._id(label), day, before and self._id(before))

    def take_out(self, label):
        super().take_out(self._id(label))

    def bring_in(self, label):
        super().bring_in(self._id(label))

    def remove_mark(self, label):
        super().remove_mark(self._id(label))

    def _id(self, label):
        return place(self._session, label).id
