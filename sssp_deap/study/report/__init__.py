"""A study's numbers as tables, figures and a page."""
