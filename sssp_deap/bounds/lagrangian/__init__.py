"""The Lagrangian bound, and branch and bound over it."""
