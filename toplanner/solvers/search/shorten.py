"""Moves that cut a tour's travel and keep its stops."""

from __future__ import annotations

import numpy as np

from toplanner.solvers.jit import kernel, kernel_inline
from toplanner.solvers.search.ruin import reverse
from toplanner.solvers.search.state import Draft, Instance, Ints, fits, measure

GAIN = 1e-12  # As a share of the limit: less is rounding noise, and would loop for ever.


@kernel_inline
def best_reversal(instance: Instance, draft: Draft, tour: int, leg: int) -> int:
    """The other leg of the best 2-opt move that replaces `leg`, or -1."""
    head, tail = draft.nodes[tour, leg], draft.nodes[tour, leg + 1]
    best, chosen = draft.legs[tour, leg] - GAIN * (instance.limit[tour] + draft.travel[tour]), -1
    for other in range(draft.size[tour] + 1):
        change = (
            instance.times[head, draft.nodes[tour, other]]
            + instance.times[tail, draft.nodes[tour, other + 1]]
            - draft.legs[tour, other]
        )
        if change < best and abs(other - leg) > 1:
            best, chosen = change, other
    return chosen


@kernel
def two_opt(instance: Instance, draft: Draft, tour: int, follower: Ints) -> None:
    """2-opt for symmetric times, from the legs that are new since `follower` was noted."""
    leg = 0
    while leg <= draft.size[tour]:
        head, tail = draft.nodes[tour, leg], draft.nodes[tour, leg + 1]
        other = -1
        if follower[head] != tail and follower[tail] != head:
            other = best_reversal(instance, draft, tour, leg)
        if other < 0:
            leg += 1
        else:
            reverse(draft, tour, min(leg, other) + 1, max(leg, other))
            measure(instance, draft, tour)
            leg = min(leg, other)


@kernel
def uncross(instance: Instance, draft: Draft, tour: int) -> bool:
    """Makes one reversal that shortens the tour and keeps every rule. Suits any matrix."""
    for first in range(1, draft.size[tour]):
        turning = 0.0
        for last in range(first + 1, draft.size[tour] + 1):
            back = instance.times[draft.nodes[tour, last], draft.nodes[tour, last - 1]]
            turning += back - draft.legs[tour, last - 1]
            change = (
                instance.times[draft.nodes[tour, first - 1], draft.nodes[tour, last]]
                + instance.times[draft.nodes[tour, first], draft.nodes[tour, last + 1]]
                - draft.legs[tour, first - 1]
                - draft.legs[tour, last]
            )
            if change + turning < -GAIN * max(instance.limit[tour], np.abs(turning)):
                reverse(draft, tour, first, last)
                measure(instance, draft, tour)
                if fits(instance, draft, tour):
                    return True
                reverse(draft, tour, first, last)
                measure(instance, draft, tour)
    return False
