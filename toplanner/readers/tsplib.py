"""TSPLIB files, and OPLib's, which add scores, a depot and a limit."""

from __future__ import annotations

import re
from typing import Any, cast, get_args

import numpy as np

from toplanner import wording
from toplanner.errors import InputError
from toplanner.messages import reading as notes
from toplanner.problem import MAX_PLACES, Floats
from toplanner.readers.numbers import parse_number
from toplanner.travel.matrix import Matrix
from toplanner.travel.tsplib import EdgeWeightType
from toplanner.trips.model.places import Place, Places
from toplanner.trips.model.settings import Settings
from toplanner.trips.model.trip import Trip

_KEYWORD = re.compile(r"^[ \t]*([A-Z][A-Z_]+)[ \t]*(?::(.*))?$", re.MULTILINE)


def is_tsplib(text: str) -> bool:
    return bool(
        _KEYWORD.match(text.lstrip()[:500]) and re.search(r"(?m)^\s*DIMENSION\s*:", text[:5000])
    )


def read_tsplib(text: str) -> Trip:
    found = list(_KEYWORD.finditer(text))
    ends = [match.start() for match in found[1:]] + [len(text)]
    parts = {
        match[1]: (match[2] or "").strip() or text[match.end() : end]
        for match, end in zip(found, ends, strict=True)
    }
    size = _one_number(parts, "DIMENSION")
    if not (size.is_integer() and 1 <= size <= MAX_PLACES + 1):
        raise InputError(
            f"DIMENSION must be a whole number from 1 to {MAX_PLACES + 1:,}, not {size:g}."
        )
    count, kind = int(size), parts.get("EDGE_WEIGHT_TYPE", "EUC_2D").strip()
    if kind not in (*get_args(EdgeWeightType), "EXPLICIT"):
        known = wording.listing([*get_args(EdgeWeightType), "EXPLICIT"])
        raise InputError(f"The EDGE_WEIGHT_TYPE '{kind[:20]}' cannot be read. These can: {known}.")
    weights = _weights(parts, count) if kind == "EXPLICIT" else None
    warnings: list[str] = []
    drawn = next((s for s in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION") if s in parts), None)
    if drawn or weights is None:
        points = _by_node(parts, drawn or "NODE_COORD_SECTION", count, 2)
    else:
        points = _laid_out(weights)
        warnings.append(notes.POSITIONS_SKETCHED())
    if "NODE_SCORE_SECTION" in parts:
        scores = _by_node(parts, "NODE_SCORE_SECTION", count, 1)[:, 0]
    else:
        scores = np.ones(count)
        warnings.append(notes.NO_NODE_SCORES())
    depot = (
        next((n for n in _numbers(parts, "DEPOT_SECTION") if n != -1), 1)
        if "DEPOT_SECTION" in parts
        else 1
    )
    if depot not in range(1, count + 1):
        raise InputError(f"The depot, {depot:g}, is none of the {count} nodes.")
    settings: dict[str, Any] = {"start_scores": True}
    if "COST_LIMIT" in parts:
        settings["tmax"] = _one_number(parts, "COST_LIMIT")
    else:
        warnings.append(notes.NO_COST_LIMIT())
    if own := scores[int(depot) - 1]:
        warnings.append(notes.DEPOT_SCORES(score=float(own)))
    places = tuple(
        Place(str(node), (x, y), score, role="start" if node == depot else "")
        for node, ((x, y), score) in enumerate(
            zip(points.tolist(), scores.tolist(), strict=True), 1
        )
    )
    listed = Places(places, planar=True, warnings=tuple(warnings))
    if weights is None:
        return Trip(listed, Settings(edge_weight_type=cast(EdgeWeightType, kind), **settings))
    matrix = Matrix(listed.labels, tuple(map(tuple, weights.tolist())))
    return Trip(listed, Settings(**settings), matrix=matrix)


def _numbers(parts: dict[str, str], key: str) -> Floats:
    if key not in parts:
        raise InputError(f"The file is in TSPLIB's format, but has no {key}.")
    words = parts[key].split()
    try:
        numbers = np.array(words, float)
    except ValueError:
        odd = next((word for word in words if parse_number(word) is None or "," in word), "")
        raise InputError(f"{key} holds '{odd[:20]}', which is no number.") from None
    if not np.isfinite(numbers).all():
        raise InputError(f"{key} holds a number that is not finite.")
    return numbers


def _one_number(parts: dict[str, str], key: str) -> float:
    if len(numbers := _numbers(parts, key)) != 1:
        raise InputError(f"{key} must be one number.")
    return float(numbers[0])


def _by_node(parts: dict[str, str], key: str, count: int, width: int) -> Floats:
    numbers = _numbers(parts, key)
    rows = numbers.reshape(count, -1) if len(numbers) == count * (width + 1) else None
    if rows is None or sorted(rows[:, 0]) != list(range(1, count + 1)):
        raise InputError(
            f"{key} should list the nodes 1 to {count}, each with {wording.count(width, 'number')}."
        )
    return np.asarray(rows[np.argsort(rows[:, 0]), 1:])


def _weights(parts: dict[str, str], count: int) -> Floats:
    form, numbers = (
        parts.get("EDGE_WEIGHT_FORMAT", "").strip(),
        _numbers(parts, "EDGE_WEIGHT_SECTION"),
    )
    match = re.fullmatch("FULL_MATRIX|(UPPER|LOWER)(_DIAG)?_(ROW|COL)", form)
    if not match:
        raise InputError(f"The EDGE_WEIGHT_FORMAT '{form[:20]}' is none of TSPLIB's matrices.")
    listed = np.ones((count, count), bool)
    if match[1]:
        # One triangle by columns is the other by rows.
        is_upper = (match[1] == "UPPER") == (match[3] == "ROW")
        listed = np.triu(listed, not match[2]) if is_upper else np.tril(listed, -(not match[2]))
    if len(numbers) != listed.sum():
        raise InputError(
            f"A {form} of {count} nodes has {listed.sum():,} numbers, not {len(numbers):,}."
        )
    weights = np.zeros((count, count))
    weights[listed] = numbers
    np.fill_diagonal(weights, 0)
    return weights + weights.T if match[1] else weights


def _laid_out(weights: Floats) -> Floats:
    """Points whose distances are near the weights, by classical multidimensional scaling."""
    squares = np.minimum(weights, weights.T) ** 2
    centred = squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(np.pad(-centred / 2, (0, 1)))
    return np.asarray((vectors[:-1, -2:] * np.sqrt(values[-2:].clip(0)))[:, ::-1].round(2))
