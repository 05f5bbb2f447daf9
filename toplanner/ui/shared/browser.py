"""What only the browser knows: its language, its cookies for a secret and units, and where Back has led."""

from __future__ import annotations

import re
import secrets
from urllib.parse import parse_qsl

import streamlit as st

from toplanner.ui.shared.components import component
from toplanner.ui.shared.tab import Address, Tab
from toplanner.units import Units

COOKIE, UNITS_COOKIE = "toplanner", "toplanner-units"
FORM = "[0-9a-f]{32}"
#: The longest that browsers keep a cookie.
KEEP_SECONDS = 400 * 24 * 3600


def _valid(secret: object) -> str | None:
    return secret if isinstance(secret, str) and re.fullmatch(FORM, secret) else None


def browser_secret() -> str:
    return _valid(st.context.cookies.get(COOKIE)) or secrets.token_hex(16)


def units_at_first() -> Units:
    """Return the units that were last chosen in this browser, or else those of its language."""
    if kept := re.fullmatch("(12|24)-(km|mi)", str(st.context.cookies.get(UNITS_COOKIE))):
        return Units(twelve_hour=kept[1] == "12", miles=kept[2] == "mi")
    return Units.for_locale(st.context.locale)


def browser_language() -> str:
    """Return the code of the browser's language, such as `de`, or "" if it names none."""
    code = re.match(r"[a-z]{2,3}\b", (st.context.locale or "").lower())
    return code[0] if code else ""


def ask_browser(tab: Tab) -> Address | None:
    """Return the address that Back or Forward has just led to, if one of them was pressed."""
    data = {"name": COOKIE, "form": FORM, "secret": tab.browser, "seconds": KEEP_SECONDS}
    if units := tab.chosen_units:
        data["units"] = f"{UNITS_COOKIE}={12 if units.twelve_hour else 24}-{units.distance_unit}"
    answer = component("shared/browser.js")(
        key="browser", data=data, on_secret_change=lambda: None, on_returned_change=lambda: None
    )
    tab.browser = _valid(answer.get("secret")) or tab.browser
    if not (returned := answer.get("returned")) or returned["at"] == tab.returned_at:
        return None
    tab.returned_at = returned["at"]
    # After a restart of the server, the browser repeats its last word to a new Tab.
    return dict(parse_qsl(str(returned["query"]).lstrip("?"))) if tab.addresses else None
