"""Keeps trips: as one versioned document each, in a store that also holds their histories."""
