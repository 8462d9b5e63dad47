"""The compiled simulation of an episode."""
