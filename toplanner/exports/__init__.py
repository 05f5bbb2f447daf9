"""The map, and one module for each file format."""
