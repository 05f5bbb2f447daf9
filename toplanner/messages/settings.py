"""Messages on settings and options that are given, but have no effect."""

from toplanner.messages.message import Template

SET_ASIDE = Template("set-aside", "The plain problem sets aside these settings: {words:list}.")
NOT_FOR_THESE_TIMES = Template(
    "not-for-these-times",
    "The travel times come from {source}, so this setting does not count: {label}.",
)
MODE_ON_PLANE = Template(
    "mode-on-plane", "The mode of travel does not count for places with x and y. Set a speed."
)
VISIT_TIMES_OFF = Template(
    "visit-times-off",
    "Visit times by category are switched off, so yours do not count: {kinds:list}.",
)
UNKNOWN_WEIGHTS = Template(
    "unknown-weights", "No place is in these categories, which have a weight: {categories:list}."
)
OPTION_IGNORED = Template("option-ignored", "{option} has no effect, as {cause}.")
