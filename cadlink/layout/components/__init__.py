"""What a linkage is made of, and what is fitted to it. Each adds its pieces to an assembly."""
