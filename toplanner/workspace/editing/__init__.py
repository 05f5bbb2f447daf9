"""Edits of a trip, and the record that applies, undoes and saves them."""
