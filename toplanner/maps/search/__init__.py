"""Finds places by their names and addresses, on a map or on a server."""
