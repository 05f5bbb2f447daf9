"""Travel times and the shapes of legs."""
