"""A traveller's rules, each translated into the windows, breaks or rows of a Problem."""
