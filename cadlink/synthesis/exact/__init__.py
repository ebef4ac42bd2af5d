"""Constructions that meet a few targets exactly."""
