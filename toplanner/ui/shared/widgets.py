"""Streamlit's widgets, adapted. A choice is taken as `value`, like all others, so it can be bound."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from toplanner.exports.markup import Element, as_html
from toplanner.units import Units


def select(label: str, options: Iterable[Any], value: Any, **keywords: Any) -> Any:
    listed = list(options)
    return st.selectbox(label, listed, listed.index(value) if value in listed else None, **keywords)


def segments(label: str, options: Iterable[Any], value: Any, **keywords: Any) -> Any:
    return st.segmented_control(label, list(options), default=value, **keywords)


def radio(label: str, options: Iterable[Any], value: Any, **keywords: Any) -> Any:
    listed = list(options)
    return st.radio(label, listed, listed.index(value), **keywords)


def several(label: str, options: Iterable[Any], value: list[Any], **keywords: Any) -> Any:
    return st.multiselect(label, list(options), value, **keywords)


def time(label: str, units: Units, **keywords: Any) -> Any:
    return st.time_input(label, format="12h" if units.twelve_hour else "24h", **keywords)


def markup(*elements: Element) -> None:
    """Draw elements, in which all text is escaped."""
    st.html("".join(map(as_html, elements)))


def section(title: str, key: str, draw: Callable[[], object]) -> None:
    """Draw an expander, and its widgets only while it is open: each slows every drawing of the page."""
    with (expander := st.expander(title, key=f"section-{key}", on_change="rerun")):
        if expander.open:
            draw()
