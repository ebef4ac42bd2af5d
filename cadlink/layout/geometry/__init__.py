"""Outlines, routes and swept clearance in the plane. Nothing here knows a linkage."""
