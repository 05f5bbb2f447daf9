"""A group's places are visited all or none, in their order, because no other way leads between them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from toplanner.problem import Floats


def with_groups_tied(times: Floats, groups: Sequence[Sequence[int]]) -> Floats:
    """Return travel times in which each member of a group leads only to the next."""
    if not groups:
        return times
    tied = times.copy()
    for group in groups:
        for one, other in pairwise(group):
            tied[one], tied[:, other] = np.inf, np.inf
            tied[one, other] = times[one, other]
    np.fill_diagonal(tied, 0)
    return tied


def apart_from_group(stops: Sequence[int], groups: Sequence[Sequence[int]]) -> list[int]:
    """Return the stops that do not have their group's members directly before and after them."""
    legs, pairs = set(pairwise(stops)), [pair for group in groups for pair in pairwise(group)]
    apart = {node for pair in pairs if pair not in legs for node in pair}
    return [node for node in stops if node in apart]
