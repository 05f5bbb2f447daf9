"""Benchmark instances as Problems whose nodes have the numbers of their files."""

from __future__ import annotations

import difflib
import os
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from toplanner import readers
from toplanner.benchmarks.catalogue import catalogue
from toplanner.benchmarks.library import Library
from toplanner.errors import InputError
from toplanner.problem import Problem
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.model.trip import Trip


def read_instance(
    source: str | PathLike[str], *, data: str | PathLike[str] | None = None
) -> Problem | Trip:
    """Read a benchmark instance by its name, such as "p5.2.e", or from its file.

    Args:
        source: A name that `toplanner bench` knows, or the path of a Chao, Dang, TOPTW, OPLib or OPHS file.
        data: The folder in which to look for a named instance's file. The default is TOPLANNER_DATA, and
            what `toplanner bench fetch` has downloaded. The Chao sets 5 and 6 need no file.

    Returns:
        A Problem, whose nodes are counted from 0 in the file's order. It leaves out the score of an OPLib
        depot, which every plan has. An instance with hotels, or a city trip, is returned as a Trip.

    Raises:
        InputError: There is no such instance, or its file is missing or damaged.
    """
    if os.path.isfile(str(source)):
        trip = readers.read(Path(source))[0]
    elif entry := catalogue().get(str(source)):
        trip = Library(None if data is None else Path(data)).trip(entry)
    else:
        alike = difflib.get_close_matches(str(source)[:200], catalogue(), n=1)
        hint = f"Did you mean {alike[0]}?" if alike else "Names look like p5.2.e."
        raise InputError(f"'{source}' is neither a file nor a known instance. {hint}")
    return _in_file_order(trip) or trip


def _in_file_order(trip: Trip) -> Problem | None:
    """Return None if the trip has more to it than nodes on a plane, with their scores and windows."""
    if trip.moves_on or not trip.planar:
        return None
    compiled = CompiledTrip(trip)
    problem, index = compiled.problem, [-1 if s.index is None else s.index for s in compiled.sites]
    has_more = problem.rows or problem.resources or any(shift.pause for shift in problem.shifts)
    if has_more or compiled.locks or sorted(index) != list(range(len(trip.places))):
        return None
    order = np.argsort(index)
    shifts = (
        replace(
            shift,
            start=index[shift.start],
            end=index[shift.end],
            windows={index[node]: windows for node, windows in shift.windows.items()},
        )
        for shift in problem.shifts
    )
    return Problem(
        problem.times[np.ix_(order, order)],
        problem.scores[order],
        problem.visits[order],
        tuple(shifts),
        frozenset(index[node] for node in problem.required),
        positions=tuple(place.position for place in trip.places),
    )
