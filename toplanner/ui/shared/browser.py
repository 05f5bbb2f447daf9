"""What only the browser knows: its secret, kept in a cookie, and where Back has led."""

from __future__ import annotations

import re
import secrets
from urllib.parse import parse_qsl

import streamlit as st

from toplanner.ui.shared.components import component
from toplanner.ui.shared.tab import Address, Tab

COOKIE = "toplanner"
FORM = "[0-9a-f]{32}"
#: The longest that browsers keep a cookie.
KEEP_SECONDS = 400 * 24 * 3600


def _valid(secret: object) -> str | None:
    return secret if isinstance(secret, str) and re.fullmatch(FORM, secret) else None


def browser_secret() -> str:
    return _valid(st.context.cookies.get(COOKIE)) or secrets.token_hex(16)


def ask_browser(tab: Tab) -> Address | None:
    """The address that Back or Forward has just led to, if one of them was pressed."""
    data = {"name": COOKIE, "form": FORM, "secret": tab.browser, "seconds": KEEP_SECONDS}
    data["switches"] = tab.switches
    answer = component("shared/browser.js")(
        key="browser", data=data, on_secret_change=lambda: None, on_returned_change=lambda: None
    )
    tab.browser = _valid(answer.get("secret")) or tab.browser
    if not (returned := answer.get("returned")) or returned["at"] == tab.returned_at:
        return None
    tab.returned_at = returned["at"]
    # After a restart of the server, the browser repeats its last word to a new Tab.
    return dict(parse_qsl(str(returned["query"]).lstrip("?"))) if tab.addresses else None
