"""The page for one benchmark instance."""
