"""Lists that name their places without positions: typed notes, and tables of names or addresses."""
