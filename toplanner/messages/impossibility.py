"""Messages on why a trip has no plan. Each is a claim that goes when the proof goes."""

from toplanner.messages.message import Template

#: A cause as a version 1 trip file worded it.
RECORDED_CAUSE = Template("no-plan-text", "{text}", "no-plan")
