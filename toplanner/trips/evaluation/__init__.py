"""Works out the times of stops in a given order, and the rules that they violate."""
