"""Travel times from a matrix that the user has uploaded."""

from __future__ import annotations

from collections.abc import Sequence

from toplanner import wording
from toplanner.errors import InputError
from toplanner.messages import shortlist
from toplanner.messages.plans import ONLY_IN_MATRIX, PLACES_NOT_IN_MATRIX
from toplanner.trips.model.site import Site
from toplanner.trips.sources.source import MOST_NAMED, Source, TravelTimes

NOT_IN_MATRIX = "not in the matrix"


class OwnMatrix(Source):
    """Looks travel times up in the trip's matrix, by each place's label or else its name."""

    def times(self, sites: Sequence[Site], first_end: int) -> TravelTimes:
        """Return the matrix's times, with warnings on the names that only one side has."""
        trip, places, matrix = self.trip, self.trip.places, self.trip.matrix
        assert matrix
        by_place = [
            matrix.row_of(label, place.name)
            for label, place in zip(places.labels, places, strict=True)
        ]
        unused = [
            matrix.names[row] for row in sorted(set(range(len(matrix.names))).difference(by_place))
        ]
        absent = [places[index].name for index in trip.candidates if by_place[index] is None]
        if len(unused) == len(matrix.names):
            raise InputError(
                f"None of the names in the matrix is the name of a place. The matrix has "
                f"{wording.listing(unused, 5)}; the "
                f"places are {wording.listing(absent, 5)}."
            )

        def row_of(site: Site) -> int | None:
            if site.index is not None:
                return by_place[site.index]
            here = [places.labels[index] for index in places.at(site.position)]
            return matrix.row_of(site.name, *here)

        rows = list(map(row_of, sites))
        found = TravelTimes(matrix.between(rows))
        found.cut_off = {node: NOT_IN_MATRIX for node, row in enumerate(rows) if row is None}
        if absent:
            found.warnings.append(PLACES_NOT_IN_MATRIX(names=shortlist(absent, MOST_NAMED)))
        if unused:
            found.warnings.append(ONLY_IN_MATRIX(names=shortlist(unused, MOST_NAMED)))
        return found
