"""The grid of m and Tmax scenarios."""
