"""Readers and writers of targets, orbits, stations, windows and scenarios."""
