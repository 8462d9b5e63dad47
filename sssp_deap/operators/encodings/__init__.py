"""How an individual stands for a plan."""
