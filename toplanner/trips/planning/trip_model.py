"""A trip as one ordinary Problem that a formulation can be built on, and the way back to the trip."""

from __future__ import annotations

from dataclasses import replace

from toplanner.errors import InputError
from toplanner.plan import Plan, Status
from toplanner.solvers.hotels.reduction import Reduction
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.geometry import add_route_geometry
from toplanner.trips.explanation.exclusions import find_exclusions
from toplanner.trips.model.itinerary import Itinerary
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.open_tours import with_locked_tours, with_locks
from toplanner.trips.planning.solving import itinerary_of


class TripModel:
    """The `problem` of a whole trip. A locked day is a tour with tied stops, and hotels are reduced.

    Only a day that is kept though it may break rules is left out. Its score is in `settled_score`.
    """

    def __init__(self, trip: Trip) -> None:
        self._compiled = compiled = CompiledTrip(trip)
        self._reduction = None
        if compiled.choices:
            with_hotels, self._part = with_locks(compiled)
            self._reduction = Reduction(with_hotels)
            self.problem = self._reduction.problem
        else:
            self.problem, self._part = with_locked_tours(compiled, compiled.problem)
        self.settled_score = trip.start_score + self._part.score
        self._nodes = {
            site.index: node for node, site in enumerate(compiled.sites) if site.index is not None
        }

    def node_of(self, place: int | str) -> int:
        """Return the node of a place that is given by its index or label, or of "start" or "end"."""
        compiled, places = self._compiled, self._compiled.trip.places
        if isinstance(place, str) and places.find(place) is None:
            named = (node for node in range(len(compiled.sites)) if self.stop_at(node) == place)
            ends = {"start": self.problem.shifts[0].start}
            ends["end"] = compiled.problem.shifts[compiled.trip.settings.tours - 1].end
            if (node := ends.get(place, next(named, None))) is not None:
                return node
        index = places.index_of(place) if isinstance(place, str) else place
        if index not in range(len(places)):
            raise InputError(
                f"The places are numbered from 0 to {len(places) - 1}, so {place!r} is none."
            )
        if index not in self._nodes:
            raise InputError(
                f"{places.labels[index]} is skipped, done or unused, so the model lacks it."
            )
        return self._nodes[index]

    def stop_at(self, node: int) -> int | str | None:
        """Return the index of a node's place, or else its name. The node of an open night has neither."""
        compiled, choices = self._compiled, self._compiled.choices
        node = self._reduction.original_node(node) if self._reduction else node
        for night in choices.nights if choices else ():
            if night.node == node:
                if night.hotels[1:]:
                    return None
                node = night.hotels[0]
        site = compiled.sites[node]
        return site.name if site.index is None else site.index

    def is_hotel(self, stop: int | str) -> bool:
        """Return whether the stop is a place to sleep, which the reduction has copies of."""
        return self.node_of(stop) >= len(self._compiled.indices)

    def itinerary(self, plan: Plan) -> Itinerary:
        """Return a plan for `problem` in the trip's terms, with its claims as they are."""
        compiled, trip = self._compiled, self._compiled.trip
        # Without a plan there is nothing to time, and the cause may lie in the caller's constraints.
        whole = replace(plan, status=Status.UNKNOWN)
        if plan.tours:
            tours, hotels = (
                self._reduction.plan_of(plan.tours) if self._reduction else (plan.tours, ())
            )
            score = plan.score + self._part.score
            whole = replace(plan, tours=self._part.with_locks(tours), score=score, hotels=hotels)
        exclusions = find_exclusions(compiled)
        found = add_route_geometry(compiled, itinerary_of(compiled, whole, exclusions))
        if found.is_broken:
            return replace(found, fingerprint="", trip=trip)
        # With no fingerprint, the claims are never taken for claims about the trip itself.
        found = replace(found, status=plan.status, bound=plan.bound, objective=plan.objective)
        return replace(found, fingerprint="", trip=trip)


def model_file(trip: Trip, method: str, extension: str, solver: str = "highs") -> bytes:
    """Return the trip's model as an LP or MPS file. A method that has none gives the tightened ABF."""
    from toplanner.solvers.milp import export_model

    whole = TripModel(trip)
    return export_model(whole.problem, method, extension, solver, whole.settled_score)
