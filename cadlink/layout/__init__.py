"""The design in the plane and in layers: sizes, outlines, clearances and checks, as plain data."""
