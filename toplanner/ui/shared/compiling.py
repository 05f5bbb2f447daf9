"""What the pages say on a first start, while the solver is being compiled."""

from __future__ import annotations

from toplanner.jobs.pool import Pool


def compiling_progress(pool: Pool, has_plan: bool) -> tuple[float, str]:
    """Return the share and the text of a progress bar."""
    doing = (
        f"Setting up the full planner: {pool.compiled_share:.0%} done. "
        "This happens once, and takes about a minute."
    )
    hope = " Until then, you see a quick first try." if has_plan else ""
    return pool.compiled_share, doing + hope


def after_compiling(pool: Pool, doing: str) -> str:
    """Return the text on some work, with why it has not begun if it waits for the solver."""
    return f"{doing} {compiling_progress(pool, has_plan=False)[1]}" if pool.compiling else doing
