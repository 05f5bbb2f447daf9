"""The board's buttons. A button's `data-do` names the request that it sends."""

from __future__ import annotations

from toplanner.exports.markup import Element, element


def button(
    does: str, text: str, name: str | None = None, tip: str | None = None, **data: object
) -> Element:
    """Return a button. `name` is for screen readers, and the `data` go with its request."""
    more = {f"data_{key}": value for key, value in data.items()}
    return element(
        "button", text, type="button", data_do=does, aria_label=name, title=tip or name, **more
    )
