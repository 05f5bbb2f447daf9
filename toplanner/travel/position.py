"""Where a place is: (lat, lon) in degrees, or (x, y) on a plane."""

Position = tuple[float, float]
METRES_A_DEGREE = 111_195.0
