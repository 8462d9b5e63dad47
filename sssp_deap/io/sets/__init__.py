"""Readers for the file formats of public benchmark sets, and for their solution files."""
