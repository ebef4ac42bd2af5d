"""Six-bars and eight-bars: one fit for every topology."""
