"""The plain data of a layout: its site, sizes, pieces, assembly and checks."""
