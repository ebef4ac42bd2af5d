"""The RSSR, whose parts move in space."""
