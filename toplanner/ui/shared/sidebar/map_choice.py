"""Getting a map: by a city's name, from the operator's folder, or by upload."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import streamlit as st

from toplanner import config
from toplanner.errors import InputError
from toplanner.maps import extracts
from toplanner.maps.files import MB, MOST_BYTES, Kind, megabytes
from toplanner.maps.library import provided
from toplanner.ui.shared import widgets
from toplanner.ui.shared.tab import Tab, widget_value
from toplanner.ui.shared.text import plain
from toplanner.workspace.running.map_work import MapWork, Offer, offers

#: An upload is held in memory. Larger maps are downloaded, or provided.
MOST_UPLOAD_MB = 300
REFRESH_SECONDS = 0.4


def on_plan_page(tab: Tab, start: Callable[..., None], *arguments: object) -> None:
    """Start some work on a map, and go to the Plan page, where its progress and Stop are."""
    start(*arguments)
    tab.uncovered += 1
    tab.destination = "Plan"


def map_choice(tab: Tab) -> None:
    if config.downloads_allowed():
        _search(tab)
    map_file_choice(tab)


def map_file_choice(tab: Tab) -> None:
    about = "An OpenStreetMap extract of a city or a region, as Geofabrik and BBBike offer them."
    file_choice(tab, "map", "Upload a map (.osm.pbf)", about)


def find_maps(tab: Tab, destination: str) -> None:
    """Start looking for maps to download: of a destination, or with none, of the trip's places."""
    if not config.downloads_allowed():
        return
    positions = [place.position for place in tab.space.trip.places]
    tab.view.maps_of = destination
    tab.view.maps = MapWork(
        "Looking for maps",
        lambda on_wait: offers(
            extracts.named(destination, on_wait) if destination else extracts.covering(positions)
        ),
    )


def file_choice(tab: Tab, kind: Kind, label: str, help_text: str) -> None:
    take = partial(on_plan_page, tab, tab.map_importer.take, kind)
    paths = {path.name: path for own, path in provided() if own == kind}

    def choose(name: str | None) -> None:
        if name:
            take(paths[name], name)

    if paths:
        widgets.select(
            f"{kind.capitalize()}s on this server",
            paths,
            placeholder="Choose one",
            **tab.bind(f"provided-{kind}", None, choose),
        )
    st.file_uploader(label, help=help_text, **tab.upload_box(kind, take, MOST_UPLOAD_MB))


def _search(tab: Tab) -> None:
    def search() -> None:
        text = widget_value("city", "").strip()
        if not text and (tab.space.trip.planar or not tab.space.trip.places):
            raise InputError("Name a city or a region.")
        find_maps(tab, text)

    with st.form("city-form", border=False):
        st.text_input("City or region", key="city", placeholder="Where your places are")
        st.form_submit_button("Find maps", icon=":material/search:", on_click=tab.action(search))
    with st.container(gap="xsmall"):
        map_offers(tab)


def map_offers(tab: Tab) -> None:
    """List the maps that the last search has found, each with a button that fetches it."""
    if (work := tab.view.maps) is None:
        return
    if work.activity.active:
        tab.watch(REFRESH_SECONDS)
        st.caption(f"{work.doing}…")
    elif work.activity.error:
        st.error(plain(work.activity.error), icon=":material/error:")
    elif not work.result:
        st.info("No map was found. Try a larger town nearby, or the region or country.")
    else:
        for number, offer in enumerate(work.result):
            _offer(tab, number, offer)
        st.caption(extracts.CREDIT)


def _offer(tab: Tab, number: int, offer: Offer) -> None:
    extract, size = offer.extract, megabytes(offer.size) if offer.size else "of unknown size"
    is_too_large = (offer.size or 0) > MOST_BYTES["map"]
    about = f"Map of {extract.region} by {extract.provider}, {'already here' if offer.is_here else size}"
    if is_too_large:
        about += f". It is over the limit of {megabytes(MOST_BYTES['map'])}."
    elif (offer.size or 0) > 200 * MB:
        about += ". It takes minutes to prepare."

    def fetch() -> None:
        on_plan_page(tab, tab.map_importer.download, extract)

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        title = plain(extract.city or extract.region)
        st.markdown(f"{title}  \n:gray[:small[{plain(about)}]]", width="stretch")
        st.button(
            "Use this map",
            key=f"offer-{number}",
            type="secondary" if number else "primary",
            disabled=is_too_large,
            on_click=tab.action(fetch),
        )
