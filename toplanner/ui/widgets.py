"""Widgets that show a value kept elsewhere. Their own state dies with their page."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from toplanner.ui.frame import action


def bound(name: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """A widget's `key`, `value` and `on_change`.

    A value from elsewhere makes a new widget. Setting the old one's state instead is lost if a
    rerun overtakes it, and the browser then sends back the widget's default as a change.
    """
    counter = f"generation-{name}"
    generation = st.session_state.get(counter, 0)
    if st.session_state.get(f"{name}-{generation}", value) != value:
        generation = st.session_state[counter] = generation + 1
    key = f"{name}-{generation}"

    def changed() -> None:
        # Streamlit also calls back for a widget that has just left the page, with its old value.
        if st.session_state.get(key, value) != value:
            on_change(st.session_state[key])

    return {"key": key, "value": value, "on_change": action(changed)}


def select(label: str, options: Iterable[Any], value: Any, **keywords: Any) -> Any:
    listed = list(options)
    return st.selectbox(label, listed, listed.index(value) if value in listed else None, **keywords)


def segments(label: str, options: Iterable[Any], value: Any, **keywords: Any) -> Any:
    return st.segmented_control(label, list(options), default=value, **keywords)


def several(label: str, options: Iterable[Any], value: list[Any], **keywords: Any) -> Any:
    return st.multiselect(label, list(options), value, **keywords)
