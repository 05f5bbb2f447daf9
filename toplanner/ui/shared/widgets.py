"""Widgets that take their choice as `value`, like all the others, so that they can be bound."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import streamlit as st


def select(label: str, options: Iterable[Any], value: Any, **keywords: Any) -> Any:
    listed = list(options)
    return st.selectbox(label, listed, listed.index(value) if value in listed else None, **keywords)


def segments(label: str, options: Iterable[Any], value: Any, **keywords: Any) -> Any:
    return st.segmented_control(label, list(options), default=value, **keywords)


def several(label: str, options: Iterable[Any], value: list[Any], **keywords: Any) -> Any:
    return st.multiselect(label, list(options), value, **keywords)
