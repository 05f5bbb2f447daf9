"""Messages on how a plan was made, and on the travel times that it rests on."""

from toplanner.messages.message import Template

COMPILING = Template(
    "compiling",
    "Compiling the solver for this machine. This happens once, and takes under a minute.",
)
NO_LONGER_FITS = Template(
    "no-longer-fits", "This plan no longer fits the travel times or the opening hours. Plan again."
)
UNCHECKED = Template(
    "times-unchecked",
    "The times are as they were saved. They are checked once the trip's map is at hand.",
)
UNCONFIRMED = Template(
    "times-unconfirmed",
    "The routing server cannot be asked just now, so the street times are those it gave earlier.",
)
