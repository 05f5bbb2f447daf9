"""Scenarios: the grid of m and Tmax, and other hotels, dates, paces and budgets."""
