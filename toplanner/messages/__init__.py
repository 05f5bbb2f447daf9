"""The messages that places and plans carry, each a code with data. Their words are all here."""

# Importing a catalogue registers its templates, so that any stored code can be worded.
from toplanner.messages import evaluation, impossibility, nights, plans, reading, rules, settings
from toplanner.messages.message import Message, Template, is_about, message_for, shortlist, without

__all__ = [
    "TEXT",
    "Message",
    "Template",
    "evaluation",
    "impossibility",
    "is_about",
    "message_for",
    "nights",
    "plans",
    "reading",
    "rules",
    "settings",
    "shortlist",
    "without",
]

#: Words that have no code of their own: a Python caller's, or those of a version 1 trip file.
TEXT = Template("text", "{text}")
