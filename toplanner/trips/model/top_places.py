"""The places that matter most to the traveller, by which a plan is summed up: "9 of your top 10"."""

from __future__ import annotations

from collections.abc import Sequence

#: How many places make the top of a list that has at least so many.
_SIZES = ((20, 10), (10, 5), (6, 3))


def top_of(merits: Sequence[float]) -> list[int]:
    """Return the positions of the best merits, the best first.

    Equal merits are never parted, so there may be a few more or fewer than ten. There are none if the
    list is short, or if too many places share the lead.
    """
    wanted = next((size for least, size in _SIZES if len(merits) >= least), 0)
    order = sorted(range(len(merits)), key=lambda k: -merits[k])
    sizes = [
        size
        for size in range(2, min(2 * wanted, len(order) - 1) + 1)
        if merits[order[size - 1]] > max(merits[order[size]], 0)
    ]
    return order[: min(sizes, key=lambda size: abs(size - wanted), default=0)]
