"""Tells a day's daytime stops from those of its evening, as a plan stores them in one list."""

from __future__ import annotations

from toplanner.checker import own_share, schedule
from toplanner.plan import Tours
from toplanner.problem import Problem


def divided(problem: Problem, daytime: int, evening: int, stops: tuple[int, ...]) -> Tours:
    """Divide a day's stops between its two tours, so that they keep the rules if they can.

    A restaurant that ends the daytime could be either meal, and is then taken for dinner.
    """
    shifts = [problem.shifts[tour] for tour in (daytime, evening)]

    def misplaced(parts: Tours) -> int:
        pairs = zip(shifts, parts, strict=True)
        return sum(not shift.windows_of(node) for shift, part in pairs for node in part)

    def fits(parts: Tours) -> bool:
        own = own_share(problem, daytime, {evening: parts[1]})
        return bool(schedule(problem, shifts[1], parts[1]) and schedule(problem, own, parts[0]))

    splits = [(stops[:count], stops[count:]) for count in range(len(stops) + 1)]
    fewest = min(map(misplaced, splits))
    likely = [parts for parts in splits if misplaced(parts) == fewest]
    if len(likely) == 1:
        return likely[0]
    # If no division keeps the rules, the faults are put down to the daytime.
    ways = (parts for parts in likely if parts[1] and schedule(problem, shifts[1], parts[1]))
    return next(filter(fits, likely), None) or next(ways, likely[-1])
