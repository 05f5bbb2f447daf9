"""OpenStreetMap extracts and timetables: getting them, keeping them, and what is made of them."""
