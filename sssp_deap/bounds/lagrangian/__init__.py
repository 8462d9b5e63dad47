"""The Lagrangian relaxation, the subgradient method on it, and branch and bound over both."""
