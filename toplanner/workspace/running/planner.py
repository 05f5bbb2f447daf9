"""The solves for one trip's Plan page."""

from __future__ import annotations

import contextlib
import time
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from toplanner import config
from toplanner.errors import InputError, ToplannerError
from toplanner.jobs.job import Job, State
from toplanner.jobs.pool import Pool
from toplanner.solvers.options import Options, cores
from toplanner.storage.trip_state import TripState
from toplanner.trips.explanation.what_if import requiring
from toplanner.trips.model.itinerary import BY_HAND, Solved
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.by_hand import by_hand, compile_for_stops
from toplanner.trips.planning.solving import plan_trip
from toplanner.workspace.editing.anchors import following
from toplanner.workspace.editing.history import TripHistory
from toplanner.workspace.editing.merging import visits_in
from toplanner.workspace.running.verified import VerifiedResults

#: Counted in rounds, as a busy machine might find no plan in a fixed short time.
FIRST_PLAN_ROUNDS = 3_000
#: A trip with more places waits for a click. A routing server is asked for every pair of them.
MOST_PLACES_UNASKED, MOST_PLACES_UNASKED_BY_STREET = 1_000, 200


class Question(NamedTuple):
    """What would it cost to see the place at `place`?"""

    place: int
    before: Solved
    job: Job

    @property
    def answer(self) -> Solved:
        return Solved(requiring(self.before.trip, self.place), self.job.latest)


def allowed(options: Options) -> Options:
    """The visitor's, within the operator's limit."""
    return replace(options, time_limit=min(options.time_limit, config.longest_solve()))


def why_it_waits(trip: Trip, options: Options) -> str:
    """Empty if a change is planned without a click."""
    if options.method not in ("auto", "search"):
        return f"The {options.method} method is slow"
    most = MOST_PLACES_UNASKED_BY_STREET if trip.uses_server else MOST_PLACES_UNASKED
    return "The trip is large" * (sum(place.role != "skip" for place in trip.places) > most)


class Planner:
    def __init__(self, history: TripHistory, verified: VerifiedResults, pool: Pool) -> None:
        self.job: Job | None = None
        self.question: Question | None = None
        #: The plan that was on show when the last job began.
        self.before: Solved | None = None
        self._subject: tuple[Trip, Options] | None = None
        self._begun_at = 0.0
        self._history, self._verified, self._pool = history, verified, pool

    @property
    def solving(self) -> bool:
        return self.job is not None and self.job.active

    @property
    def asking(self) -> bool:
        return self.question is not None and self.question.job.active

    @property
    def current_job(self) -> Job | None:
        """The last job, if the trip and the options are still what it was given."""
        state = self._history.state
        return self.job if self._subject == (state.trip, state.options) else None

    def solve(self, method: str | None = None) -> Job:
        """Plans the trip, starting from the plan on show, unless that is being done."""
        with self._history.lock:
            if (job := self.current_job) and job.active and not job.stopped_at:
                return job
            others = max(self._pool.load - self.solving - self.asking, 0)
            self.abandon()
            state = self._history.state
            self._subject, self.before = (state.trip, state.options), state.shown
            self._begun_at = time.monotonic()
            options = replace(
                allowed(state.options),
                method=method or state.options.method,
                threads=max(1, cores() // (1 + others)),
            )
            if options.method == "auto" and others >= self._pool.slots:
                # In a crowd, everyone gets a plan before anyone gets a proof.
                quick = replace(options, method="search", iterations=FIRST_PLAN_ROUNDS)
                return self._submit(state.trip, quick, then=options)
            return self._submit(state.trip, options)

    def keep_up(self) -> None:
        """Plans a trip that has changed, once: a job that was stopped or failed is not repeated."""
        with self._history.lock:
            state = self._history.state
            is_due = state.shown is None or state.shown.trip != state.trip
            if not is_due or self.current_job:
                return
            if kept := _reworded(state):
                self._history.put_result(
                    "plan", partial(_showing, self._verified.trust(kept)), True
                )
            else:
                self.solve_unless_slow()

    def solve_unless_slow(self) -> None:
        state = self._history.state
        if not why_it_waits(state.trip, state.options):
            self.solve()

    def wait_for_plan(self, seconds: float) -> None:
        """Until so long after the job's start, or a first good plan. That saves a page a drawing."""
        job = self.current_job
        while job and time.monotonic() < self._begun_at + seconds and not job.wait(0.01):
            shown, before = self._history.state.shown, self.before
            if shown and shown is not before:
                # The very first may be only the earlier plan, timed again.
                is_better = before is None or shown.itinerary.score > before.itinerary.score
                if is_better or job.elapsed > seconds / 2:
                    return

    def stop(self) -> None:
        """Keeps the best plan so far."""
        with self._history.lock:
            for job in (self.job, self.question and self.question.job):
                if job and job.active:
                    job.stop()

    def abandon(self) -> None:
        """Stops, and takes no more results."""
        with self._history.lock:
            self.stop()
            self.job = self.question = self._subject = None

    def ask(self, before: Solved, index: int) -> None:
        with self._history.lock:
            self.stop()
            options = replace(allowed(self._history.state.options), method="auto", threads=1)
            trip = requiring(before.trip, index)
            stops = before.itinerary.indices
            task = partial(plan_trip, trip, options, [stops], like=stops)
            job = self._pool.submit(Job(task, options.time_limit))
            self.question = Question(index, before, job)

    def _submit(self, trip: Trip, options: Options, then: Options | None = None) -> Job:
        shown = self._history.state.shown
        # A MILP that is asked for by name runs alone, with no plan to start from.
        goes_on = shown and shown.itinerary.tours and options.method in ("auto", "search")
        like = None
        with contextlib.suppress(InputError):  # The job meets it again, and reports it.
            like = visits_in(trip, shown) if shown and goes_on else None
        task = partial(plan_trip, trip, options, [like] if like else [], like=like)
        self.job = Job(task, options.time_limit, partial(self._take, trip, then))
        return self._pool.submit(self.job)

    def _take(self, trip: Trip, then: Options | None, job: Job) -> None:
        with self._history.lock:
            if job is not self.job:
                return
            found, ended = job.latest, job.state is not State.RUNNING
            ran_out = ended and not (job.stopped_at or job.error)
            # The idle plan that every solve begins with is not worth showing.
            if found and (found.visited or found.status.proven or (ran_out and not then)):
                solved = self._verified.trust(Solved(trip, found))
                self._history.put_result("plan", partial(_showing, solved), ended)
            elif ended:
                self._history.save()
            if then and ran_out and not (found and found.status.proven):
                self._submit(trip, then)


def _showing(solved: Solved, state: TripState) -> TripState:
    """A late plan for earlier settings does not replace one for the present ones."""
    has_fitting = state.shown is not None and state.shown.trip == state.trip
    late = has_fitting and solved.trip != state.trip
    return state if late else replace(state, shown=solved)


def _reworded(state: TripState) -> Solved | None:
    """A plan that was arranged by hand, if no more than names, notes or links have changed."""
    trip, shown = state.trip, state.shown
    if not (shown and shown.itinerary.method == BY_HAND):
        return None
    old, new = shown.trip.places, trip.places
    if len(old) != len(new):
        return None
    rows = (
        replace(place, name=now.name, note=now.note, link=now.link)
        for place, now in zip(old, new, strict=True)
    )
    settings = following(shown.trip.settings, old, new)
    if replace(shown.trip, places=replace(old, rows=tuple(rows)), settings=settings) != trip:
        return None
    visits = shown.itinerary.indices
    with contextlib.suppress(ToplannerError):  # A solve meets it again, and reports it.
        compiled = compile_for_stops(trip, set[int]().union(*visits))
        return Solved(trip, by_hand(compiled, visits, shown.itinerary))
    return None
