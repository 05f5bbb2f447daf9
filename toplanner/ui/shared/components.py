"""Small browser components, each from a script beside its module."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import streamlit as st

from toplanner.exports import scripts


def source(path: str) -> str:
    return scripts.source(f"ui/{path}")


def component(path: str, html: str = "<span></span>") -> Callable[..., Any]:
    name, script = path.removesuffix(".js").replace("/", "_"), scripts.bundled(f"ui/{path}")
    return st.components.v2.component(name, html=html, js=script, isolate_styles=False)
