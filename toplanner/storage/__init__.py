"""What is kept of a trip: one versioned document, and the store that holds it."""
