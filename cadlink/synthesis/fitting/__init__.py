"""Searches for the best fit to any number of targets."""
