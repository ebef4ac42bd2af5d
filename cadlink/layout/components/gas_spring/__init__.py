"""A gas spring: its force, the search for its place, and its fitting."""
