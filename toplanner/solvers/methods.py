"""The methods, and the rules that each can model. None ignores a rule: it refuses it by name."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from toplanner.errors import InputError
from toplanner.problem import Problem, Rule


@dataclass(frozen=True)
class Method:
    """`prover` is what a proof is put down to. `model` names the module in `milp` and the function
    that build a formulation."""

    description: str
    prover: str
    rules: tuple[Rule, ...] = ()
    model: str = ""


# Spelt out, so that a new rule is refused until a method is known to model it.
_PRICED = (Rule.BREAK, Rule.WINDOWS, Rule.ROWS, Rule.RESOURCE)
_TIMED = (*_PRICED, Rule.SEVERAL_RESOURCES)
_UNTIMED = (Rule.ROWS,)
METHODS = {
    "auto": Method("search for a plan, then prove it or bound it", "the solver", _TIMED),
    "search": Method("the heuristic alone", "a simple bound, or one already known", _TIMED),
    "bp": Method("branch-and-price, from a first plan by search", "branch-and-price", _PRICED),
    "bc": Method("branch-and-cut, from a first plan by search", "branch-and-cut", _TIMED),
    "abf": Method(
        "the arc-based MILP, tightened, from a first plan by search",
        "the arc-based model (ABF)",
        _TIMED,
        "abf:tightened_abf",
    ),
    "abf-paper": Method(
        "the arc-based MILP as published, with only the corrections",
        "ABF as published",
        _UNTIMED,
        "abf:paper_abf",
    ),
    "nbf": Method("the node-based MILP", "the node-based model (NBF)", _UNTIMED, "nbf:nbf"),
    "vf": Method(
        "the three-index MILP that the paper compares with",
        "the three-index model (VF)",
        _UNTIMED,
        "vf:vf",
    ),
}
FORMULATIONS = tuple(name for name, method in METHODS.items() if method.model)


def refuse_other_rules(problem: Problem, method: str, modelled: Collection[Rule] = ()) -> None:
    for rule in problem.rules:
        if rule not in modelled:
            raise InputError(f"The {method} method cannot model {rule}. Use abf or auto.")
