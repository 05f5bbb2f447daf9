"""What both benchmark pages show: the instances' files, the runs' origin and the solvers."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

import streamlit as st

from toplanner.benchmarks import library
from toplanner.benchmarks.catalogue import CHAO_SETS, Entry
from toplanner.benchmarks.results import Log, recorded
from toplanner.ui.shared import widgets
from toplanner.ui.shared.tab import Tab
from toplanner.ui.shared.text import plain

FAMILIES = {
    "dang": "Dang",
    "toptw": "TOPTW",
    "oplib": "OPLib",
    "oplib-large": "OPLib, large",
    "ophs": "Hotel selection",
    "ophs-4": "Hotel selection, set 4",
    "ophs-random": "Hotel selection, random hotels",
    "city": "City trips",
}

recorded_runs = cache(recorded)


def set_label(name: str) -> str:
    return f"Set {name}" if name in CHAO_SETS else FAMILIES[name]


def offer_data(tab: Tab, entries: Iterable[Entry]) -> bool:
    """Whether the files are here. If not, shows the ways to get them."""
    shelf = library.Library()
    missing = sorted({entry.set for entry in entries if not shelf.has(entry)})
    if not missing:
        return True

    with st.container(border=True):
        st.markdown(
            f"**The files of {', '.join(map(set_label, missing))} are not on this machine yet.**"
        )
        if set(missing) & set(library.CHECKSUMS):
            st.button(
                "Download the Chao sets",
                icon=":material/cloud_download:",
                on_click=tab.action(library.fetch),
            )
        st.file_uploader(
            "Upload a zip of the instance files",
            "zip",
            **tab.upload_box("instances-zip", lambda data, _: library.add_zip(data)),
        )
        st.caption(
            "Or start toplanner with `TOPLANNER_DATA` naming their folder. Sets 5 and 6, and "
            "those with random hotels, need no files."
        )
    return False


def provenance(log: Log) -> None:
    for run in {run.command: run for run in log.runs}.values():
        versions = ", ".join(f"{name} {version}" for name, version in run.versions.items())
        st.caption(f"{plain(f'Run on {run.date}: {run.machine}; {versions}.')} `{run.command}`")


def solver_control(usual: str) -> str:
    """A choice of MILP solver, where there is one."""
    from toplanner.solvers.milp.external import installed_solvers

    others = installed_solvers()
    if not others:
        return "highs"
    return str(
        widgets.select("MILP solver", ["highs", *others], usual if usual in others else "highs")
    )
