"""What is handed over: one module for each kind of file."""
