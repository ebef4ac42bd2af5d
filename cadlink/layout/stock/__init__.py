"""What can be bought: standard sizes, materials and processes."""
