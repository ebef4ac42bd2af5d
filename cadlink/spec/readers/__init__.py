"""Tables, drawings and solids that a spec names, read into rows of numbers."""
