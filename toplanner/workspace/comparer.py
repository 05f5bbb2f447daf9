"""Starts the comparisons that a browser session asks for."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from toplanner.errors import InputError
from toplanner.plan import Status
from toplanner.scenarios.alternatives import Alternatives, Topic
from toplanner.workspace.editing import named_scenarios
from toplanner.workspace.session import BrowserSession


class Comparer:
    """The actions of one browser session that concern scenarios."""

    def __init__(self, session: BrowserSession) -> None:
        self._session = session

    def compare(self, tours: Sequence[int], tmax: Sequence[float]) -> None:
        """Start solving a grid of scenarios, and store the trip so that the results are kept."""
        self._session.space.comparison_runner.start(tours, tmax)
        self._session.keep()

    def compare_alternatives(self, topic: Topic, choices: Sequence[Any]) -> None:
        """Start solving the trip with each of several hotels, dates, paces or budgets."""
        self._session.space.alternatives_runners[topic].start(topic, choices)
        self._session.keep()

    def add_scenario(self, name: str, changes: Mapping[str, Any]) -> None:
        """Keep the trip with those settings changed under a name, and start planning it."""
        name = " ".join(name.split())
        self._session.edit(named_scenarios.add(name, changes))
        self._session.space.named_runner.start(
            name, self._session.space.history.state.pins[name].trip
        )

    def compare_again(self) -> None:
        """Plan again whatever is out of date, has failed or was cut short, as far as that can be done."""
        space, state = self._session.space, self._session.space.history.state
        named = space.named_runner
        for name in state.pin_changes:
            has_failed = name in named.errors or state.pins[name].itinerary.status is Status.UNKNOWN
            if named_scenarios.is_outdated(state, name) or (
                has_failed and name not in named.running
            ):
                with self._telling(f"“{name}” cannot be planned again, so remove it."):
                    named.start(name, named_scenarios.updated_trip(state, name))
        for question in space.study.questions:
            found, runner = question.found, space.runners.get(question.topic)
            if runner and (question.is_outdated or runner.has_failed(found)):
                with self._telling(
                    f"“{question.title}” cannot be asked again with the same choices."
                ):
                    if isinstance(found, Alternatives):
                        self.compare_alternatives(found.topics[0], found.choices(found.topics[0]))
                    else:
                        self.compare(found.tours, found.tmax)

    @contextlib.contextmanager
    def _telling(self, failure: str) -> Iterator[None]:
        """Turn a refusal into a notice, so that what follows is still done."""
        try:
            yield
        except InputError as error:
            self._session.notices.tell(f"{failure} {error}", "error")
