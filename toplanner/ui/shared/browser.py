"""Tells one browser from another, by a random secret in a cookie."""

from __future__ import annotations

import re
import secrets

import streamlit as st

from toplanner.ui.shared.components import component
from toplanner.ui.shared.tab import Tab

COOKIE = "toplanner"
FORM = "[0-9a-f]{32}"
#: The longest that browsers keep a cookie.
KEEP_SECONDS = 400 * 24 * 3600


def _valid(secret: object) -> str | None:
    return secret if isinstance(secret, str) and re.fullmatch(FORM, secret) else None


def browser_secret() -> str:
    return _valid(st.context.cookies.get(COOKIE)) or secrets.token_hex(16)


def remember_browser(tab: Tab) -> None:
    data = {"name": COOKIE, "form": FORM, "secret": tab.browser, "seconds": KEEP_SECONDS}
    kept = component("shared/browser.js")(key="browser", data=data, on_secret_change=lambda: None)
    tab.browser = _valid(kept.get("secret")) or tab.browser
