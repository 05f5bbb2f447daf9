"""The net under a page's errors."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

import streamlit as st

from toplanner.ui.shared.tab import explain
from toplanner.ui.shared.text import plain


@contextlib.contextmanager
def guarded() -> Iterator[None]:
    """Show an error as one message, and let the rest of the page go on."""
    try:
        yield
    except Exception as error:
        st.error(plain(explain(error)), icon=":material/error:")
