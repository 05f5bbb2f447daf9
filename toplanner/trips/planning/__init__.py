"""Makes plans: by a solver, by hand, or by repairing an earlier plan."""
