"""Streamlit's widgets, adapted. A choice is taken as `value`, like all others, so it can be bound."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st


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


def section(title: str, key: str, draw: Callable[[], object]) -> None:
    """An expander that is drawn only while open: each widget slows down every drawing of the page."""
    with (expander := st.expander(title, key=f"section-{key}", on_change="rerun")):
        if expander.open:
            draw()
