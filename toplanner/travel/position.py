"""Where a place is: (lat, lon) in degrees, or (x, y) on a plane."""

Position = tuple[float, float]
