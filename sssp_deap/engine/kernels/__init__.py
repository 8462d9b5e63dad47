"""Compiled code, on arrays alone: no orbits, and no setup formulas."""
