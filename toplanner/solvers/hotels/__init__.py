"""The Orienteering Problem with Hotel Selection: its search, its relaxation and its reduction."""
