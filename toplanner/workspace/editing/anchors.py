"""Starts and ends, when the places under them change."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from toplanner.trips.places import Places
from toplanner.trips.settings import Anchor, Settings
from toplanner.workspace.editing.merging import counterparts


def with_anchors(settings: Settings, change: Callable[[Anchor], Anchor | None]) -> Settings:
    """Passes the trip's start and end, and each day's own, through `change`."""

    def changed(anchor: Anchor | None) -> Anchor | None:
        return None if anchor is None else change(anchor)

    days = tuple(replace(d, start=changed(d.start), end=changed(d.end)) for d in settings.days)
    return replace(settings, start=changed(settings.start), end=changed(settings.end), days=days)


def following(settings: Settings, old: Places, new: Places) -> Settings:
    """A start or end follows its place when that is renamed, and stays put when it goes."""
    pairs = counterparts(old, new)

    def follow(anchor: Anchor) -> Anchor:
        index = old.find(anchor) if isinstance(anchor, str) else None
        if index is None:
            return anchor
        return new.labels[pairs[index]] if index in pairs else old[index].position

    return with_anchors(settings, follow)
