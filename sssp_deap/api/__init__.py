"""The public functions that take either problem."""
