"""Enumerates as much of the gap as is worthwhile.

The number of tours grows like a high power of the gap, and a failed enumeration is dear. So it
begins with a small share, and goes by how the count of labels grows.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from toplanner.solvers.pricing.column_pool import ColumnPool
from toplanner.solvers.pricing.graph import Arcs
from toplanner.solvers.pricing.inputs import Prices
from toplanner.solvers.pricing.pricer import Pricer

FIRST_SHARE, USUAL_POWER = 0.2, 4.0
#: Fewer labels than this say little about their growth.
TELLING = 3_000
#: A sample of the best tours is large enough with so many, and is given up at so many labels.
SAMPLE, SAMPLE_LABELS = 5_000, 500_000
FIXING_WORK = 2e7


class Listed(NamedTuple):
    """What a real tour within the gap can be. `tours` are all of them, or else just the best."""

    arcs: Arcs
    tours: ColumnPool | None
    is_complete: bool


def list_tours(
    pricer: Pricer, prices: Prices, ceiling: float, gap: float, wants_all: bool
) -> Listed:
    """Without `wants_all`, a sample will do, even where all the tours may be within reach."""
    sample, share, power = None, FIRST_SHARE, USUAL_POWER
    last_share, last_labels = 0.0, 0
    while True:
        most = pricer.most_listed if share == 1 else min(pricer.most_listed, SAMPLE_LABELS)
        arcs, tours, labels = pricer.enumerate(prices, ceiling - share * gap, most)
        if share == 1:
            return Listed(arcs, sample if tours is None else tours, tours is not None)
        if tours is None and share == FIRST_SHARE:
            # The gap is wide, perhaps for want of a good plan.
            sample = pricer.enumerate(prices, ceiling - share * gap / 4, most)[1]
        if tours is None:
            break
        sample = tours
        if last_labels:
            power = max(math.log(labels / last_labels) / math.log(share / last_share), 2)
        last_share, last_labels = share, labels
        is_in_reach = wants_all and labels / share**power < 2 * pricer.most_listed
        if is_in_reach and (labels > TELLING or share > FIRST_SHARE):
            share = 1
        elif len(sample) >= SAMPLE:
            break
        else:
            step = (2 * SAMPLE / max(len(sample), 1)) ** (1 / power)
            share = min(share * min(max(step, 1.3), 2), 1)
    return Listed(pricer.useful_arcs(prices, ceiling - gap, FIXING_WORK), sample, False)
