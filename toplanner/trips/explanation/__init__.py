"""Explains a plan: its timetable, what it leaves out, and why there may be none."""
