"""The page for many benchmark instances."""
