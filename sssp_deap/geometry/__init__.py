"""Orbits, masks, windows, the Sun and pointing. Nothing here knows of schedules."""
