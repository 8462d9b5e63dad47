"""A `Fleet` of satellites on orbits, and the `Instance` that it gives."""
