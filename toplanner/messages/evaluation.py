"""Messages on the rules that a plan violates."""

from toplanner.messages.message import Template

#: A violation as a version 1 trip file worded it.
RECORDED_VIOLATION = Template("violation-text", "{text}", "violation")
