"""Runs the solves of one trip's Plan page, and the diagnosis of a trip that has no plan."""

from __future__ import annotations

import contextlib
import time
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from toplanner import config
from toplanner.errors import InputError, ToplannerError
from toplanner.jobs.job import Job, State, Task
from toplanner.jobs.pool import Pool
from toplanner.plan import Tours
from toplanner.solvers.methods import name_of
from toplanner.solvers.options import Options, cores
from toplanner.storage.trip_state import TripState
from toplanner.trips.explanation.what_if import requiring
from toplanner.trips.model.itinerary import BY_HAND, Itinerary, Solved
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.arranged_days import arrangement_of, plan_keeping_order
from toplanner.trips.planning.by_hand import arranged_days, by_hand, compile_for_stops, stops_for
from toplanner.trips.planning.diagnosis import diagnose
from toplanner.trips.planning.solving import plan_trip
from toplanner.workspace.editing.anchors import following
from toplanner.workspace.editing.history import TripHistory
from toplanner.workspace.running.verified import VerifiedResults

#: Counted in rounds, as a busy machine might find no plan in a fixed short time.
FIRST_PLAN_ROUNDS = 3_000
#: A trip with more places waits for a click. A routing server is asked for every pair of them.
MOST_PLACES_UNASKED, MOST_PLACES_UNASKED_BY_STREET = 1_000, 200
DIAGNOSIS_SECONDS = 30.0
#: A solve that has no plan after so long is diagnosed while it goes on.
NO_PLAN_SECONDS = 2.0


class Question(NamedTuple):
    """A solve that finds out what it would cost to see the place with the index `place`."""

    place: int
    before: Solved
    job: Job

    @property
    def answer(self) -> Solved:
        return Solved(requiring(self.before.trip, self.place), self.job.latest)


class _Request(NamedTuple):
    """What a solve is asked for, besides the solver's options."""

    trip: Trip
    keep_order: bool
    #: Stops that are known to keep every rule of the trip.
    known: Tours | None


def allowed(options: Options) -> Options:
    """Return the user's options, with the time limit cut to the operator's."""
    return replace(options, time_limit=min(options.time_limit, config.longest_solve()))


def why_it_waits(trip: Trip, options: Options) -> str:
    """Return why a change is not planned until the user clicks, or an empty string if it is."""
    if options.method not in ("auto", "search"):
        return f"The method “{name_of(options.method)}” is slow"
    most = MOST_PLACES_UNASKED_BY_STREET if trip.uses_server else MOST_PLACES_UNASKED
    return "The trip is large" if sum(place.role != "skip" for place in trip.places) > most else ""


class Planner:
    """Keeps the plan on show in step with the trip. A result with no plan never replaces a plan."""

    def __init__(self, history: TripHistory, verified: VerifiedResults, pool: Pool) -> None:
        self.job: Job | None = None
        self.question: Question | None = None
        #: The plan that was on show when the last job began.
        self.before: Solved | None = None
        #: Whether the last job was to keep the order of the days that the user arranged.
        self.was_keeping_order = True
        self._subject: tuple[Trip, Options] | None = None
        self._diagnosis: tuple[Trip, Job] | None = None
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

    @property
    def failure(self) -> Itinerary | None:
        """The result for the trip as it is now, if that has no plan."""
        job, state = self.current_job, self._history.state
        found: Itinerary | None = job.latest if job else None
        if job and found and not found.tours and _is_final(job, found):
            return found
        if state.shown and state.shown.trip == state.trip and not state.shown.itinerary.tours:
            return self._verified.plan(state.shown).itinerary
        return None

    def diagnosis(self) -> Job | None:
        """Return the job that finds out why the trip is impossible, and start it if need be.

        Its `latest` is a Diagnosis. A proof that there is no plan can take all of the time limit,
        so the job also starts once the solver has gone a while without finding any.
        """
        with self._history.lock:
            trip = self._history.state.trip
            if self.failure is None and not self._is_finding_nothing:
                return None
            if self._diagnosis is None or self._diagnosis[0] != trip:
                self._end_diagnosis()
                seconds = min(DIAGNOSIS_SECONDS, config.longest_solve())
                job = self._pool.submit(Job(partial(diagnose, trip, seconds), seconds))
                self._diagnosis = trip, job
            return self._diagnosis[1]

    def solve(
        self, method: str | None = None, keep_order: bool = True, known: Tours | None = None
    ) -> Job:
        """Plan the trip, starting from the plan on show, unless that is being done.

        With `keep_order`, the days that the user arranged keep their order. `known` are stops that
        keep every rule, so the result must break none that the plan on show does not.
        """
        with self._history.lock:
            if (job := self.current_job) and job.active and not job.stopped_at:
                return job
            others = max(self._pool.load - self.solving - self.asking - self._diagnosing, 0)
            self.abandon()
            state = self._history.state
            self._subject, self.before = (state.trip, state.options), state.shown
            self._begun_at, self.was_keeping_order = time.monotonic(), keep_order
            request = _Request(state.trip, keep_order, known)
            options = replace(
                allowed(state.options),
                method=method or state.options.method,
                threads=max(1, cores() // (1 + others)),
            )
            # In a crowd, everyone gets a plan before anyone gets a proof.
            is_crowded = options.method == "auto" and others >= self._pool.slots
            if is_crowded or (self._pool.compiling and options.method in ("auto", "search")):
                quick = replace(options, method="search", iterations=FIRST_PLAN_ROUNDS)
                return self._submit(request, quick, then=options)
            return self._submit(request, options)

    def keep_up(self) -> None:
        """Plan a trip that has changed, once: a job that was stopped or failed is not repeated."""
        with self._history.lock:
            state = self._history.state
            is_due = state.shown is None or state.shown.trip != state.trip
            if not is_due or self.current_job or (state.lines and not state.trip.places):
                return
            if kept := _with_new_words(state):
                trusted = self._verified.trust(kept)
                self._history.put_result("plan", partial(_showing, trusted), True)
            else:
                self.solve_unless_slow()

    def solve_unless_slow(self, keep_order: bool = True) -> None:
        state = self._history.state
        if not why_it_waits(state.trip, state.options):
            self.solve(keep_order=keep_order)

    def wait_for_plan(self, seconds: float) -> None:
        """Wait for a first good plan, until so long after the job's start. That saves a drawing."""
        job = self.current_job
        while job and time.monotonic() < self._begun_at + seconds and not job.wait(0.01):
            shown, before = self._history.state.shown, self.before
            if shown and shown is not before:
                # The very first may be only the earlier plan, timed again.
                is_better = before is None or shown.itinerary.score > before.itinerary.score
                if is_better or job.elapsed > seconds / 2:
                    return

    def stop(self) -> None:
        """End the solves, and keep the best plan so far."""
        with self._history.lock:
            for job in (self.job, self.question and self.question.job):
                if job and job.active:
                    job.stop()

    def abandon(self) -> None:
        """End all work, and take no more results from it."""
        with self._history.lock:
            self.stop()
            self._end_diagnosis()
            self.job = self.question = self._subject = None

    def ask(self, before: Solved, index: int) -> None:
        """Start a solve with that place as a must-see. Its result is the `question`'s answer."""
        with self._history.lock:
            self.stop()
            options = replace(allowed(self._history.state.options), method="auto", threads=1)
            trip = requiring(before.trip, index)
            task = _task_for(_Request(trip, True, None), options, before)
            job = self._pool.submit(Job(task, options.time_limit))
            self.question = Question(index, before, job)

    @property
    def _is_finding_nothing(self) -> bool:
        job = self.current_job
        if job is None or job.error or job.elapsed < NO_PLAN_SECONDS or self._pool.compiling:
            return False
        if job.stopped_at and self._diagnosis is None:
            return False
        return job.latest is None or not (job.latest.tours or job.latest.waiting_for)

    @property
    def _diagnosing(self) -> bool:
        return self._diagnosis is not None and self._diagnosis[1].active

    def _end_diagnosis(self) -> None:
        if self._diagnosis:
            self._diagnosis[1].stop()
        self._diagnosis = None

    def _submit(self, request: _Request, options: Options, then: Options | None = None) -> Job:
        task = _task_for(request, options, self._history.state.shown)
        listener = partial(self._take, request, then)
        self.job = Job(task, options.time_limit, listener, is_first_plan=then is not None)
        return self._pool.submit(self.job)

    def _take(self, request: _Request, then: Options | None, job: Job) -> None:
        """Take in a job's news. Once it has run out with no proof, go on with the options `then`."""
        with self._history.lock:
            if job is not self.job:
                return
            found, ended = job.latest, job.state is not State.RUNNING
            ran_out = ended and not (job.stopped_at or job.error)
            # The idle plan that every solve begins with is not worth showing.
            if found and (found.visited or found.status.proven or (ran_out and not then)):
                solved = self._verified.trust(Solved(request.trip, found))
                self._history.put_result("plan", partial(_showing, solved), ended)
            elif ended:
                self._history.save()
            if then and ran_out and not (found and found.status.proven):
                self._submit(request, then)


def _is_final(job: Job, found: Itinerary) -> bool:
    """Return whether a job's latest result is a proof, or what it had when its time was up."""
    return found.status.proven or not (job.active or job.stopped_at or job.error)


def _task_for(request: _Request, options: Options, shown: Solved | None) -> Task:
    trip, keep_order, known = request
    starts, like = [known] if known else [], None
    with contextlib.suppress(InputError):  # The job meets it again, and reports it.
        if shown and keep_order and (kept := arrangement_of(shown, trip, known)):
            return partial(plan_keeping_order, trip, options, kept)
        # A MILP that is asked for by name runs alone, with no plan to start from.
        if shown and shown.itinerary.tours and options.method in ("auto", "search"):
            like = stops_for(trip, shown)
            starts.append(like)
    nights = shown.itinerary.nights if shown and shown.trip.moves_on else ()
    return partial(plan_trip, trip, options, starts, like=like, nights=nights)


def _showing(solved: Solved, state: TripState) -> TripState:
    """Return the state with a result on show, unless the plan that is there is of more use."""
    if state.shown is None:
        return replace(state, shown=solved)
    is_late = state.shown.trip == state.trip and solved.trip != state.trip
    loses_plan = state.shown.itinerary.tours and not solved.itinerary.tours
    return state if is_late or loses_plan else replace(state, shown=solved)


def _with_new_words(state: TripState) -> Solved | None:
    """Return a hand-made plan for the trip as it is, if only names, notes or links have changed."""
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
    itinerary = shown.itinerary
    with contextlib.suppress(ToplannerError):  # A solve meets it again, and reports it.
        compiled = compile_for_stops(trip, set(itinerary.visited), itinerary.nights)
        return Solved(
            trip, by_hand(compiled, itinerary.indices, itinerary, arranged_days(itinerary))
        )
    return None
