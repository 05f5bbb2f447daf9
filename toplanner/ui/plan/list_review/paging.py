"""Shows a long list a page at a time, as each row's buttons slow down every drawing."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TypeVar

import streamlit as st

from toplanner.ui.shared.tab import Tab

ROWS = 25
Row = TypeVar("Row")


def paged(tab: Tab, rows: Sequence[Row]) -> Iterator[Row]:
    """Yield the rows of the present page, and then draw the buttons that lead to the others."""
    pages = math.ceil(len(rows) / ROWS)
    page = min(tab.view.review_page, max(pages - 1, 0))
    yield from rows[page * ROWS : (page + 1) * ROWS]
    if pages > 1:
        with st.container(horizontal=True, vertical_alignment="center", key="pages"):
            for label, other in (("Previous", page - 1), ("Next", page + 1)):
                turn = tab.action(setattr, tab.view, "review_page", other)
                st.button(label, disabled=not 0 <= other < pages, on_click=turn)
            st.caption(f"Page {page + 1} of {pages}", width="content")
