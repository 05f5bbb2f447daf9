"""Messages on a trip's rules: opening hours that need a look, and settings that have no effect."""
