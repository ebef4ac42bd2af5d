"""The tables of a spec, as validated models."""
