"""Published instances, a runner for them, and reports."""
