"""The sources of a trip's travel times. Each is a subclass of `Source` in a file of its own."""
