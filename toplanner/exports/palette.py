"""Okabe and Ito's colours, which stay apart for colour-blind eyes. Two are darker, to carry white text."""

COLOURS = ("#0072B2", "#C24E00", "#008461", "#CC79A7", "#E69F00", "#56B4E9", "#222222")
_DASHES = ("", "10 8", "2 8", "14 8 2 8")
#: White text would have too little contrast on these.
_LIGHT = {"#E69F00", "#56B4E9", "#CC79A7"}


def colour(tour: int) -> str:
    return COLOURS[tour % len(COLOURS)]


def ink(tour: int) -> str:
    """The colour for text on the tour's colour."""
    return "#111111" if colour(tour) in _LIGHT else "#FFFFFF"


def dashes(tour: int) -> str:
    """Tells tours apart once the colours repeat."""
    return _DASHES[tour // len(COLOURS) % len(_DASHES)]
