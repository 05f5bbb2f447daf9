"""Street times from an OSRM server."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from toplanner import config, wording
from toplanner.errors import InputError, ServiceError
from toplanner.messages.plans import FAR_FROM_SERVER_STREETS, UNCONFIRMED
from toplanner.problem import Floats
from toplanner.travel.osrm import NoStreetError, Router
from toplanner.travel.position import Position
from toplanner.trips.model.site import Site
from toplanner.trips.sources.access import street_travel_times
from toplanner.trips.sources.source import Source, TravelTimes


class RoutingServer(Source):
    """Asks the caller's server, or else the operator's. A saved or uploaded trip cannot name one."""

    @cached_property
    def _router(self) -> Router:
        if not (server := self.trip.osrm or config.routing_server()):
            raise InputError(
                "This trip uses street times, but no routing server is set. Plan with estimated times."
            )
        return Router(server, config.home())

    def times(self, sites: Sequence[Site], first_end: int) -> TravelTimes:
        """Return the server's times, reporting progress as each part is fetched."""

        def on_progress(done: int, total: int) -> None:
            self.on_wait(f"Fetching street times, part {done + 1} of {total}")

        try:
            table = self._router.table([site.position for site in sites], on_progress)
        except NoStreetError as error:
            names = [site.name for site in sites if error.concerns(site.position)]
            raise ServiceError(
                f"The routing server knows no street near {wording.listing(names)}. Skip or move it, "
                "or plan with estimated times."
            ) from None
        found = street_travel_times(*table, sites, first_end, FAR_FROM_SERVER_STREETS)
        if self._router.unconfirmed:
            found.warnings.insert(0, UNCONFIRMED())
        return found

    def distances(self, sites: Sequence[Site]) -> Floats:
        """Return the km of the server's quickest ways."""
        return self._router.kilometres(
            [site.position for site in sites],
            lambda done, total: self.on_wait(f"Fetching distances, part {done + 1} of {total}"),
        )

    def path(self, points: Sequence[Position]) -> tuple[Position, ...]:
        """Return the server's way through the points."""
        return self._router.path(points)
