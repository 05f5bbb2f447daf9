"""What a trip and its plan are: places, settings and itineraries."""
