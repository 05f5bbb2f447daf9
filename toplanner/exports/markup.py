"""Elements as data. An export writes them as HTML, and the dashboard builds them in the browser.

Either way, a string among the children is text and nothing else.
"""

from __future__ import annotations

from html import escape
from typing import NamedTuple

from toplanner.trips.model.places import is_web_address


class Element(NamedTuple):
    tag: str
    attributes: dict[str, str]
    children: list[Element | str]


def element(kind: str, *children: Element | str | None, **attributes: object) -> Element:
    """Return an element. `kind` is a tag with its classes, as in `td.tp-time`. None is left out."""
    tag, *classes = kind.split(".")
    given = {"class": " ".join(classes) or None, **attributes}
    named = {key.replace("_", "-"): str(value) for key, value in given.items() if value is not None}
    return Element(tag, named, [child for child in children if child])


def link(address: str, text: str, name: str | None = None) -> Element | str:
    """Return a link, or only its text unless it leads to the web. `name` is for screen readers."""
    if not is_web_address(address):
        return text
    return element(
        "a", text, href=address, target="_blank", rel="noopener noreferrer", aria_label=name
    )


def as_html(node: Element | str) -> str:
    if isinstance(node, str):
        return escape(node)
    attributes = "".join(f' {key}="{escape(value)}"' for key, value in node.attributes.items())
    return f"<{node.tag}{attributes}>{''.join(map(as_html, node.children))}</{node.tag}>"
