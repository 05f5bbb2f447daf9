"""Replaces the labels by which version 1 named starts, ends and locked stops with ids."""

from __future__ import annotations

from collections import Counter

from toplanner.storage.version_1.outline import Json


class Labels:
    """The labels of one list of places, by the rule of version 1.

    The second "Cafe" was "Cafe (2)" even if another place had that name, and where two labels were
    equal, the first place was meant.
    """

    def __init__(self, rows: list[Json]) -> None:
        self._ids: dict[str, str] = {}
        self._ids_in_any_case: dict[str, str] = {}
        seen = Counter[str]()
        for row in rows:
            name = row["name"]
            seen[name] += 1
            label = name if seen[name] == 1 else f"{name} ({seen[name]})"
            self._ids.setdefault(label, row["id"])
            self._ids_in_any_case.setdefault(label.casefold(), row["id"])
        if len(seen) == len(rows):
            # With no namesakes, a name in another case still means the same place, so it stays.
            self._ids_in_any_case.clear()

    def replace_in(self, settings: Json) -> None:
        """Replace each label in the settings with a reference to its place's id."""
        for part in (settings, *settings["days"]):
            for key in ("start", "end"):
                if isinstance(part[key], str):
                    part[key] = self._reference(part[key])
        for day in settings["days"]:
            if day["stops"]:
                day["stops"] = [self._reference(label) for label in day["stops"]]

    def _reference(self, label: str) -> Json | str:
        found = self._ids.get(label) or self._ids_in_any_case.get(label.strip().casefold())
        return {"id": found} if found else label
