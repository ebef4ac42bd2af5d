"""The search for shapes, brackets and layers in which nothing meets."""
