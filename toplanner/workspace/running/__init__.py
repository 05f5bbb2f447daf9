"""Runs work in the server, where it goes on whether or not a tab is open."""
