"""Small browser components, each from a script beside its module."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import Any

import streamlit as st


@cache
def source(path: str) -> str:
    return files("toplanner.ui").joinpath(path).read_text("utf-8")


def component(path: str, html: str = "<span></span>") -> Callable[..., Any]:
    name = path.removesuffix(".js").replace("/", "_")
    return st.components.v2.component(name, html=html, js=source(path), isolate_styles=False)
