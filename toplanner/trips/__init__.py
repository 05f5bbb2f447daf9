"""Places, settings and itineraries: the problem in the traveller's terms."""
