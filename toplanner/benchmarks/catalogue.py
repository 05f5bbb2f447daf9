"""The benchmark instances by name, with their best-known scores."""

from __future__ import annotations

import fnmatch
import string
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import zip_longest
from typing import Any

from toplanner.benchmarks import cities, random_hotels
from toplanner.errors import InputError
from toplanner.readers import packaged

CHAO_SETS = ("1", "2", "3", "4", "5", "6", "7")
OPLIB_SETS = ("oplib", "oplib-large")
OPHS_SETS = ("ophs", "ophs-4")
GROUPS = {"chao": CHAO_SETS, "small": CHAO_SETS[:3], "medium": CHAO_SETS[3:]}


@dataclass(frozen=True)
class Entry:
    """`set` is a Chao set's number, or a family's name. `hard` marks what heuristics report on."""

    name: str
    set: str
    m: int
    best_known: float | None
    tmax: float | None = None
    nodes: int | None = None
    hard: bool = False
    #: The decimals that travel times are cut to.
    truncate: int | None = None

    @property
    def file_name(self) -> str:
        """Empty where the package holds the places."""
        if self.set == "city":
            return cities.city_of(self.name).file_name
        if self.set == "ophs-random":
            return ""
        if self.set in OPHS_SETS:
            return f"{self.name}.ophs"
        if self.set in OPLIB_SETS:
            return f"{self.name}.oplib"
        return f"{self.name.rpartition('_m')[0] if self.set == 'toptw' else self.name}.txt"


@cache
def _published() -> dict[str, Any]:
    return tomllib.loads(packaged("best_known.toml").decode())


def credit(set_name: str) -> str:
    family = "chao" if set_name in CHAO_SETS else set_name.removesuffix("-large").removesuffix("-4")
    return str(_published()["credit"].get(family, ""))


@cache
def catalogue() -> dict[str, Entry]:
    published = _published()
    entries = [
        Entry(
            f"p{number}.{m}.{letter}",
            number,
            int(m),
            best,
            tmax,
            group["nodes"],
            letter in group["hard"],
        )
        for number, groups in published["chao"].items()
        for m, group in groups.items()
        for letter, tmax, best in zip(
            string.ascii_lowercase, group["tmax"], group["best"], strict=False
        )
    ]
    entries += [
        Entry(f"{name}_m{m}", "dang", int(m), best)
        for name, scores in published["dang"].items()
        for m, best in scores.items()
    ]
    entries += [
        Entry(f"{name}_m{m}", "toptw", m, best, truncate=2 if name.startswith("pr") else 1)
        for name, scores in published["toptw"].items()
        for m, best in enumerate(scores, 1)
    ]
    entries += [
        Entry(f"{name}-gen{generation}-50", "oplib", 1, best)
        for name, scores in published["oplib"].items()
        for generation, best in enumerate(scores, 1)
    ]
    entries += [
        Entry(f"{name}-gen2-50", "oplib-large", 1, best)
        for name, best in published["oplib-large"].items()
    ]
    entries += [
        Entry(f"{name}-{size}", family, int(size.partition("-")[2]), bound)
        for family in OPHS_SETS
        for size, group in published[family].items()
        for name, bound in zip_longest(group["names"], group.get("bounds", ()))
    ]
    entries += [
        Entry(name, "ophs-random", m, None) for name, m in random_hotels.case_names().items()
    ]
    entries += [Entry(name, "city", m, None) for name, m in cities.case_names().items()]
    return {entry.name: entry for entry in entries}


def set_names() -> list[str]:
    return list(dict.fromkeys(entry.set for entry in catalogue().values()))


def select(sets: Iterable[str] = (), patterns: Iterable[str] = ()) -> list[Entry]:
    """The entries in any of the sets whose names match any of the patterns, such as `p4.2.*`."""
    wanted = {member for name in sets for member in GROUPS.get(name, (name,))}
    if unknown := wanted - {*set_names(), "hard"}:
        known = ", ".join([*set_names(), *GROUPS, "hard"])
        raise InputError(f"There is no set '{min(unknown)}'. Choose from {known}.")
    globs = list(patterns) or ["*"]
    entries = [
        entry
        for entry in catalogue().values()
        if (not wanted or entry.set in wanted or (entry.hard and "hard" in wanted))
        and any(fnmatch.fnmatchcase(entry.name, glob) for glob in globs)
    ]
    if not entries:
        raise InputError(f"No instance matches {', '.join(globs)}. Names look like p4.2.a.")
    return entries
