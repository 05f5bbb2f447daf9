"""The methods, and the rules that each can model. None ignores a rule: it refuses it by name."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from toplanner.errors import InputError
from toplanner.plan import ALREADY_KNOWN, SIMPLE_BOUND
from toplanner.problem import Problem, Rule


@dataclass(frozen=True)
class Method:
    """A way to solve: its name for people, and a sentence on it.

    `model` names the module in `milp` and the function that build a formulation.
    """

    name: str
    description: str
    rules: tuple[Rule, ...] = ()
    model: str = ""


# Spelt out, so that a new rule is refused until a method is known to model it.
_PRICED = (Rule.BREAK, Rule.WINDOWS, Rule.ROWS, Rule.RESOURCE)
_TIMED = (*_PRICED, Rule.SEVERAL_RESOURCES)
_UNTIMED = (Rule.ROWS,)
METHODS = {
    "auto": Method(
        "Automatic", "Searches for a plan, and then races the exact methods for a proof.", _TIMED
    ),
    "search": Method("Search", "A heuristic, which finds good plans but seldom a proof.", _TIMED),
    "bp": Method(
        "Branch-and-price", "An exact method over whole tours, best for several tours.", _PRICED
    ),
    "bc": Method("Branch-and-cut", "An exact method over edges, best for one long tour.", _TIMED),
    "abf": Method(
        "ABF, tightened",
        "The arc-based model of Derya et al. (2016), with tighter limits and our cuts.",
        _TIMED,
        "abf:tightened_abf",
    ),
    "abf-paper": Method(
        "ABF as published",
        "The paper's arc-based model with its misprints corrected, in HiGHS.",
        _UNTIMED,
        "abf:paper_abf",
    ),
    "nbf": Method("NBF", "The paper's node-based model, in HiGHS.", _UNTIMED, "nbf:nbf"),
    "vf": Method(
        "VF", "The three-index model that the paper compares with, in HiGHS.", _UNTIMED, "vf:vf"
    ),
}
FORMULATIONS = tuple(name for name, method in METHODS.items() if method.model)


def name_of(author: str) -> str:
    """Return the name of a method, or of another author of a plan or a bound."""
    others = {SIMPLE_BOUND: "A simple bound", ALREADY_KNOWN: "An earlier solve"}
    return METHODS[author].name if author in METHODS else others.get(author, author)


def credit_line(found_by: str, proved_by: str | None) -> str:
    """Return words such as `Found by: Search. Proved by: ABF, tightened.`, for what is known."""
    parts = (("Found", found_by), ("Proved", proved_by))
    return " ".join(f"{deed} by: {name_of(author)}." for deed, author in parts if author)


def refuse_other_rules(problem: Problem, method: str, modelled: Collection[Rule] = ()) -> None:
    for rule in problem.rules:
        if rule not in modelled:
            raise InputError(f"The {method} method cannot model {rule}. Use abf or auto.")
