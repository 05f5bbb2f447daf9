"""Live progress, by whole reruns that the browser asks for one at a time.

No page uses fragments or their timers: a fragment's rerun that overtakes a full one leaves the
window blank.
"""

from __future__ import annotations

import secrets

from toplanner.ui.shared.components import component
from toplanner.ui.shared.tab import Tab


def pulse(tab: Tab, page: str, drawn_in: float) -> None:
    """End a page, and ask for its next drawing. A page that is slow to draw is drawn less often."""
    # One slow drawing may only have filled a cache, so it takes two in a row.
    usual, tab.drawn_in = min(drawn_in, tab.drawn_in), drawn_in
    seconds = None if tab.next_look is None else max(tab.next_look, min(2 * usual, 5))
    data = {
        "seconds": seconds,
        "drawing": secrets.token_hex(4),
        "page": page,
        "actions": tab.actions,
        "uncovered": tab.uncovered,
    }
    component("shared/pulse.js")(key="pulse", data=data, on_beat_change=lambda: None)
